import { BadRecordFinder, type Suspect } from '../../retry/bad-record-finder.js';
import { describe } from '../errors.js';
import { PartlyWrittenError, RefusedRecordError, type WriteResult } from './destination.js';

/** A destination that refuses everything costs a write an item, so a pass ends after this long. */
const MAX_STREAK_MS = 2000;

/** What a finder of the collector writes to, and tells of each item's fate. */
export interface WriteTarget<Item> {
  write(items: readonly Item[]): Promise<void | WriteResult>;
  /** Whether it would take a good item. Undefined if it can't tell. */
  probe(suspects: readonly Suspect<Item>[]): Promise<boolean | undefined>;
  blames?(suspect: Suspect<Item>, accepted: Item): boolean;
  onTaken(items: readonly Item[]): void;
  onGivenUp(item: Item, reason: unknown): void;
}

/**
 * The finder for a destination. An item that meets any other error than a `RefusedRecordError` may
 * wait aside, but is never given up, since the fault may be in the destination's own code.
 */
export function createFinder<Item>(target: WriteTarget<Item>): BadRecordFinder<Item> {
  function noteTaken(items: readonly Item[]): void {
    finder.failures = 0;
    target.onTaken(items);
  }

  async function send(items: readonly Item[]): Promise<'repeat' | void> {
    try {
      const result = await target.write(items);
      noteTaken(items);
      if (result?.stored === 0) return 'repeat';
    } catch (error) {
      if (!(error instanceof PartlyWrittenError)) throw error;
      const written = new Set<Item>(error.written);
      finder.remove((item) => written.has(item));
      noteTaken([...written]);
      throw error.cause;
    }
  }

  const finder: BadRecordFinder<Item> = new BadRecordFinder({
    send,
    kindOf: (error) => (error instanceof RefusedRecordError ? 'content' : 'outage'),
    probe: target.probe,
    isLongStreak: (_, ms) => ms > MAX_STREAK_MS,
    blames: (suspect, accepted) =>
      suspect.kind === 'content' && (target.blames?.(suspect, accepted) ?? true),
    onGivenUp: ({ item, error }) => target.onGivenUp(item, error),
  });
  return finder;
}

/** Why items wait aside, if any do. */
export function refusalOf<Item>({
  refusal,
}: BadRecordFinder<Item>): RefusedRecordError | undefined {
  if (!refusal) return undefined;
  const { error } = refusal;
  return error instanceof RefusedRecordError ? error : new RefusedRecordError(describe(error));
}
