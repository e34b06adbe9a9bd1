// What the page and the worker say to one another to notice hangs.

export const HEALTH_LOGGER = 'capture.health';

/** What is needed to write a record for a page that hangs or has crashed. All of it is masked. */
export interface PageFacts {
  session: string;
  appJson: string | undefined;
  mdcJson: string | undefined;
  route: string;
}

/** A page whose worker watches for hangs. */
export interface WatchedPage extends PageFacts {
  thresholdMs: number;
  /** The logs that a hang's record goes to, by the `file` of their rules. */
  files: string[];
  /** With `captureCrashes`: the id of the page's mark. */
  markId: string | undefined;
}

/** The page's sign of life: new facts, `true` for the same as before, or `false` to end the watch. */
export type Heartbeat = WatchedPage | boolean;

/** What the watching worker tells the page. */
export type HealthMessage =
  /** Asks for a heartbeat. */
  | { type: 'heartbeat' }
  /** The page was silent for about the threshold or longer. If `isLogged`, it surely was longer. */
  | { type: 'silence'; durationMs: number; isLogged: boolean };
