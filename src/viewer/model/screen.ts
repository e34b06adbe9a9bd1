import type { SourceInfo, SourceSettings } from '../../reading/logs.js';

const PHONE_BELOW_PX = 560;
const PANEL_BELOW_PX = 1000;

/** The viewer lays itself out for its own width, not the window's. */
export type Width = 'phone' | 'panel' | 'wide';

/** The viewer's two pages. */
export type Tab = 'summary' | 'records';

/** What dropped logs do: take the place of what is shown, or join it on the timeline. */
export type Opening = 'instead' | 'beside';

/** What is open or under way on the screen. */
export interface Screen {
  tab: Tab;
  hasDetail?: boolean;
  /** Undefined leaves it to the width. */
  hasSidebar?: boolean;
  hasHelp?: boolean;
  /** The log whose settings are open. */
  adjusting?: SourceInfo;
  /** Why the text in one of its fields was not taken. */
  refusal?: { setting: keyof SourceSettings; reason: string };
  /** What the files that are held over the viewer would do. */
  drop?: Opening;
  isExporting?: boolean;
  /** A drag over the histogram. Its ends run from 0 to 1. */
  brush?: { from: number; to: number };
  collapsedLoggers: string[];
  dismissedNotices: string[];
}

/** The layout for that much room. */
export function widthOf(widthPx: number): Width {
  if (widthPx < PHONE_BELOW_PX) return 'phone';
  return widthPx < PANEL_BELOW_PX ? 'panel' : 'wide';
}
