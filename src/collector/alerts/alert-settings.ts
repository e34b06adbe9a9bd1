import { checkType, invalid } from '../../options/check.js';
import { isReadable } from '../back-end.js';
import { toUrl } from '../destinations/server-options.js';
import type { CollectorOptions } from '../options.js';
import { type Channel, toChannels } from './channels.js';

/** The options about alerts, checked. */
export interface AlertSettings {
  channels: readonly Channel[];
  /** With no slash at its end. */
  publicUrl: string | undefined;
  autoPull: boolean;
}

function toPublicUrl(url: string | undefined): string | undefined {
  if (url === undefined) return undefined;
  const { origin, pathname } = toUrl('publicUrl', url, 'https', 'http');
  return origin + pathname.replace(/\/+$/, '');
}

/** Checks the options about alerts, and throws an error that names the first wrong one. */
export function toAlertSettings(options: CollectorOptions): AlertSettings {
  const { autoPull = false, dir, destinations = [] } = options;
  checkType('autoPull', autoPull, 'boolean');
  const channels = toChannels(options.alerts);
  const publicUrl = toPublicUrl(options.publicUrl);
  if (channels.length && !publicUrl) {
    invalid('publicUrl', publicUrl, "the address of the collector's page, which alerts link to");
  }
  if ((channels.length || autoPull) && !dir && !destinations.some(isReadable)) {
    invalid('dir', dir, 'a folder, since alerts and automatic pulls need one or ClickHouse');
  }
  return { channels, publicUrl, autoPull };
}
