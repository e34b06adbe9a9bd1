// What one channel has alerted of, and what waits to be sent. It names kinds and reports by their
// ids and holds no logged text: a message is written when it is sent, so what was erased is not sent.
import type { Versioned } from '../versioned-store.js';

/** A record may show in searches this long after it arrived, as when a database is slow. */
export const OVERLAP_MS = 120_000;
/** Beyond this many, waiting alerts are only counted. */
export const MAX_ALERTS = 500;

/** Something that people should hear of. `usual` is the kind's mean count in a spike's time. */
export type Alert =
  | { type: 'new'; kind: string }
  | { type: 'regressed'; kind: string; version: string }
  | { type: 'spike'; kind: string; count: number; sessions: number; usual: number }
  | { type: 'report'; report: string };

/** An alert whose cause holds now. */
export interface Finding {
  alert: Alert;
  /** It is no news if one of these has been raised. */
  keys: string[];
  /** How long they stay raised at least. They do for as long as the cause holds. */
  holdMs?: number;
}

/** The result of one look at the records, which began at `time`. */
export interface Findings {
  time: number;
  list: Finding[];
  /** There are more new kinds than were listed. */
  isCut: boolean;
}

/** The stored state of a channel, whose name is the `id`. Times are in ms since 1970. */
export interface AlertLog extends Versioned {
  /** Rises with each change. */
  revision: number;
  /** What arrived before the channel's first start is history, and alerts nobody. */
  started: number;
  /** Kinds and reports that arrived before this have been dealt with. */
  since: number;
  /** The keys that have been raised, each with the end of its hold. */
  raised: Record<string, number>;
  waiting: Alert[];
  /** There were more alerts than `waiting` holds. */
  isCut: boolean;
  /** When the messages of the last minute were sent. */
  sentAt: number[];
}

/** The state of a channel that starts for the first time. */
export const newLog = (id: string, started: number): AlertLog => ({
  format: 1,
  id,
  revision: 0,
  started,
  since: started,
  raised: {},
  waiting: [],
  isCut: false,
  sentAt: [],
});

/** The log with the news among the findings waiting. It is the same object if nothing need be stored. */
export function withFindings(log: AlertLog, { time, list, isCut }: Findings): AlertLog {
  const news = list.filter(({ keys }) => !keys.some((key) => Object.hasOwn(log.raised, key)));
  const current = new Set(list.flatMap(({ keys }) => keys));
  const kept = Object.entries(log.raised).filter(([key, end]) => current.has(key) || end > time);
  const hasArrivals = list.some(({ alert }) => alert.type === 'new' || alert.type === 'report');
  const isBehind = hasArrivals && time - log.since > 2 * OVERLAP_MS;
  const hasEnded = kept.length < Object.keys(log.raised).length;
  if (!news.length && !isCut && !isBehind && !hasEnded) return log;

  const added = news.flatMap(({ keys, holdMs = 0 }) => keys.map((key) => [key, time + holdMs]));
  const waiting = [...log.waiting, ...news.map(({ alert }) => alert)];
  return {
    ...log,
    // A storm is not gone through a second time.
    since: Math.max(log.since, isCut ? time : time - OVERLAP_MS),
    raised: Object.fromEntries([...kept, ...added]),
    waiting: waiting.slice(0, MAX_ALERTS),
    isCut: log.isCut || waiting.length > (isCut ? 0 : MAX_ALERTS),
  };
}
