import { createHash, randomUUID } from 'node:crypto';
import type { UploadRow } from '../../protocol/collector-api.js';
import type { LogRecord } from '../../record/record.js';
import type { RowStore } from '../back-end.js';
import { MAX_AHEAD_MS } from '../facts/time.js';
import { userOf } from '../../reading/users.js';
import type { ErasedSubject } from '../journal/subject.js';
import type { Versioned } from '../versioned-store.js';

/** What one erasure took. Each hash includes a random id, so it tells nothing of the person. */
export interface StoredErasure extends Versioned {
  /** In ms since 1970. */
  time: number;
  hashes: string[];
}

/** Tells what earlier erasures took. */
export interface Erased {
  hasReport(row: UploadRow): boolean;
  hasRecord(record: LogRecord): boolean;
}

const hashOf = (...parts: unknown[]): string =>
  createHash('sha256').update(JSON.stringify(parts)).digest('hex').slice(0, 24);

/** A report that is made anew for a retry has other bytes, and the same reference. */
const hashesOfReport = ({ id, session, reference }: UploadRow): string[] => [
  hashOf('report', id),
  ...(reference ? [hashOf('reference', session, reference)] : []),
];

function hashesOfSubject({ session, mdc = {}, visits }: ErasedSubject): string[] {
  const conditions = Object.keys(mdc).length;
  if (!conditions) return [hashOf('session', session)];
  // With a further condition, only some of the person's records went.
  if (conditions > 1) return [];
  return [...(visits ?? [])]
    .filter(([id]) => (session ?? id) === id)
    .flatMap(([id, names]) => [undefined, ...names].map((name) => hashOf('visit', id, name)));
}

/** Remembers erasures, so that an upload doesn't bring back what they took. */
export class ErasedReports {
  constructor(private readonly store: RowStore<StoredErasure>) {}

  async add(subject: ErasedSubject, reports: readonly UploadRow[]): Promise<void> {
    const hashes = [...hashesOfSubject(subject), ...reports.flatMap(hashesOfReport)];
    if (hashes.length)
      await this.store.put([{ format: 1, id: randomUUID(), time: Date.now(), hashes }]);
  }

  /** Undefined if nothing was ever erased. */
  async read(): Promise<Erased | undefined> {
    const erasures = (await this.store.list()).sort((one, other) => one.time - other.time);
    if (!erasures.length) return undefined;
    const timeByHash = new Map(
      erasures.flatMap(({ time, hashes }) => hashes.map((hash) => [hash, time])),
    );
    let last = { key: '', erasedAt: -Infinity };
    return {
      hasReport: (row) => hashesOfReport(row).some((hash) => timeByHash.has(hash)),
      hasRecord({ session, mdc, time }) {
        const user = userOf(mdc);
        // Neighbours mostly share both, and hashing is the costly part.
        const key = JSON.stringify([session, user]);
        if (key !== last.key) {
          const hashes = [hashOf('session', session), hashOf('visit', session, user)];
          last = {
            key,
            erasedAt: Math.max(...hashes.map((hash) => timeByHash.get(hash) ?? -Infinity)),
          };
        }
        // A clock that is ahead can't tell that a record came after the erasure.
        const isAhead = Date.parse(time) > Date.now() + MAX_AHEAD_MS;
        return isAhead ? last.erasedAt > -Infinity : Date.parse(time) <= last.erasedAt;
      },
    };
  }
}
