import type { SourceSettings } from '../../reading/logs.js';
import { reasonOf } from '../dom/format.js';
import type { Viewer } from './viewer.js';

/** Reads again with another setting for the logs of those names. A wrong one leaves all as it is. */
export async function adjustLogs(
  viewer: Viewer,
  names: string[],
  setting: keyof SourceSettings,
  text: string,
): Promise<void> {
  try {
    const { checkSettings } = await import('../sources/file-source.js');
    checkSettings({ [setting]: text });
  } catch (error) {
    return viewer.set({ refusal: { setting, reason: reasonOf(error) } });
  }
  const { settings } = viewer.log;
  const changed = names.map((name) => [name, { ...settings[name], [setting]: text }]);
  viewer.set({ refusal: undefined });
  viewer.reload({ settings: { ...settings, ...Object.fromEntries(changed) } });
}
