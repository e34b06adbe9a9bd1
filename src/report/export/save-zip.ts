import { backgroundTimer } from '../../platform/background-timer.js';
import { now } from '../../platform/now.js';
import { urlClass } from '../../platform/url.js';
import { isoTime } from '../../record/iso-time.js';

/** A browser may ask where to save before it reads the URL. */
const URL_LIFETIME_MS = 60_000;

/** Has the browser save a zip as `logspool-<today>-<label>.zip`, and gives that name. */
export function saveZip(zip: Blob, label: string): string {
  const [today] = isoTime(now()).split('T');
  const link = document.createElement('a');
  link.download = `logspool-${today}-${label.replace(/[^\w-]/g, '_')}.zip`;
  link.href = urlClass().createObjectURL(zip);
  // Outside the document, the click is not seen by the app's router.
  link.click();
  backgroundTimer(() => urlClass().revokeObjectURL(link.href), URL_LIFETIME_MS);
  return link.download;
}
