import type { ShipOptions } from '../../channel/ship-options.js';
import type { StoreOptions } from '../../store/store-options.js';
import type { ReportText } from './text.js';

/** The options of `openReportDialog`. */
export interface ReportDialogOptions extends StoreOptions {
  /** Where the report is posted, such as the collector's `/sessions`. Without it, it is downloaded. */
  url?: string | URL;
  /** As `ship.headers`: an object, or a function that is asked before each try. Never stored. */
  headers?: ShipOptions['headers'];
  /** As for `fetch`: `include` sends cookies to another origin. */
  credentials?: 'omit' | 'same-origin' | 'include';
  /** What the note's field holds at first. */
  note?: string;
  /** Replaces any of the dialog's words. */
  text?: Partial<ReportText>;
  /** The language of `text`, for screen readers. By default the page's. */
  lang?: string;
  /** By default the system's. */
  theme?: 'light' | 'dark';
}

/** How the dialog ended. */
export interface ReportResult {
  /** A `kept` report is on the device, and will be sent when the server can be reached. */
  outcome: 'sent' | 'kept' | 'downloaded' | 'cancelled';
  /** What the user can quote, such as `7KQ4-M2XP`. A cancelled dialog has none. */
  reference?: string;
}
