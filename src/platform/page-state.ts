import type { Level } from '../record/level.js';
import { globalState } from './global-state.js';
import { now } from './now.js';

/** What all instances of logspool in a page have in common. */
export interface PageState {
  /** When logspool was first used, for `%r`. */
  startTime: number;
  customLevels: Level[];
  /** logspool itself is writing to the console, so a console capture must let the call by. */
  printing?: boolean;
  /** logspool itself is calling `fetch`, so a network capture must let the call by. */
  fetching?: boolean;
  /** Its requests that are under way, for when another wrapper of `fetch` passes one on later. */
  ownUrls?: string[];
}

export function pageState(): PageState {
  return globalState('logspool.page', () => ({ startTime: now(), customLevels: [] }));
}
