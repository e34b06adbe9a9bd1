import type { Erasure, Subject } from '../protocol/collector-api.js';
import type { BackEnd } from './back-end.js';
import { blobId } from './blob-store.js';
import type { Intake } from './delivery/intake.js';
import type { Outlet } from './delivery/outlet.js';
import { DAY_MS } from './facts/time.js';
import type { FolderBackEnd } from './folder/folder-back-end.js';
import { readState, stateWriter } from './journal/state-folder.js';
import { type ErasedSubject, personOf } from './journal/subject.js';
import type { Settings } from './options.js';
import type { Orders } from './orders/orders.js';
import type { Reports } from './reports/reports.js';
import { type Archive, searchFor } from './search/archive.js';
import { serial } from './serial.js';
import { describe, failure } from './errors.js';

const EXPIRY_INTERVAL_MS = 3_600_000;
const SESSIONS_A_PAGE = 10_000;
const MAX_SEARCH_MS = 240_000;
const DEVICES = {
  place: "users' devices",
  reason: 'a browser keeps its own copy until the app clears it or it rolls away',
};

/** The places that hold records. A collector has only some of them. */
export interface Places {
  backEnd: BackEnd | undefined;
  files: FolderBackEnd | undefined;
  reports: Reports | undefined;
  orders: Orders;
  outlets: readonly Outlet[];
  intake: Intake;
}

/** A person's sessions, kept until their erasure has worked everywhere. Its id is a hash of the subject. */
type UnfinishedErasure = { id: string; format: 1; sessions: string[] };

async function sessionsOf(
  subject: ErasedSubject,
  archive: Archive | undefined,
): Promise<Set<string>> {
  const { visits, session, mdc = {} } = subject;
  if (visits && session === undefined && Object.keys(mdc).length === 1)
    return new Set(visits.keys());
  if (!subject.mdc || !archive) return new Set(subject.mdc ? [] : [subject.session ?? []].flat());
  const sessions = new Set<string>();
  const signal = AbortSignal.timeout(MAX_SEARCH_MS);
  let cursor: string | undefined;
  do {
    const page = await archive.sessions(searchFor(subject), {
      limit: SESSIONS_A_PAGE,
      cursor,
      signal,
    });
    for (const { id } of page.rows) sessions.add(id);
    cursor = page.next;
  } while (cursor);
  return sessions;
}

/** Removes records: those of a user or a session on request, and old ones every hour. */
export class Eraser {
  private readonly inTurn = serial();
  private timer: NodeJS.Timeout | undefined;
  private isStopping = false;

  constructor(
    private readonly places: Places,
    private readonly settings: Settings,
  ) {}

  /** Finishes an erasure that a kill cut short, and begins to watch the records' age. */
  async start(): Promise<void> {
    const { dir, maxAgeDays, onError, onNotice } = this.settings;
    const unfinished = dir && (await readState<Subject | null>(dir, 'erasing'));
    if (unfinished) {
      const report = ({ failed }: Erasure): void => {
        for (const { place, reason } of failed)
          onError(failure(`can't erase from ${place}`, reason));
        if (!failed.length) onNotice('finished an erasure that had been cut short');
      };
      this.erase(unfinished).then(report, onError);
    }
    if (maxAgeDays === undefined) return;
    const expire = (): void => void this.inTurn(() => this.expire(maxAgeDays));
    this.timer = setInterval(expire, EXPIRY_INTERVAL_MS).unref();
    expire();
  }

  /** Resolves when the work under way has ended. */
  stop(): Promise<void> {
    this.isStopping = true;
    clearInterval(this.timer);
    return this.inTurn(async () => {});
  }

  /** Every step can be repeated, so the subject is kept on the disk until the last one is done. */
  erase(subject: Subject): Promise<Erasure> {
    return this.inTurn(async () => {
      await this.remember(subject);
      const erasure = await this.eraseWithVisits(subject);
      const wasCutShort = this.isStopping && erasure.failed.length > 0;
      if (!wasCutShort) await this.remember(null);
      return erasure;
    });
  }

  /** On a full disk the erasure goes on, and says which places failed. */
  private async remember(subject: Subject | null): Promise<void> {
    const { dir, onError } = this.settings;
    if (!dir) return;
    const write = stateWriter<Subject | null>(dir, 'erasing');
    await write(subject).catch((error: unknown) =>
      onError(failure("can't note how far an erasure has come", error)),
    );
  }

  /**
   * Only the records tell which visits were a person's. Once they are gone from one place, a second
   * try at another needs the list from the first.
   */
  private async eraseWithVisits(subject: Subject): Promise<Erasure> {
    const { backEnd, files } = this.places;
    const person = personOf(subject);
    if (person === undefined || !backEnd) return this.eraseEverywhere(subject);
    const id = blobId(JSON.stringify(subject));
    const unfinished = backEnd.store<UnfinishedErasure>('unfinished-erasures');
    let visits: Map<string, readonly string[]>;
    try {
      visits = new Map(await backEnd.visitsOf(person));
    } catch (error) {
      const failed = [{ place: files ? 'files' : 'clickhouse', reason: describe(error) }];
      return { removed: [], unreached: [], failed };
    }
    const rows = await unfinished.list().catch(() => []);
    for (const session of rows.find((row) => row.id === id)?.sessions ?? []) {
      if (!visits.has(session)) visits.set(session, []);
    }
    // On a full disk the erasure goes on, and says which places failed.
    const keep = (): Promise<void> =>
      unfinished.put([{ id, format: 1, sessions: [...visits.keys()] }]).catch(() => {});
    // ClickHouse would hold a removed row until its next merge, so it gets one only if need be.
    if (files) await keep();
    const erasure = await this.eraseEverywhere({ ...subject, visits });
    await (erasure.failed.length ? keep() : unfinished.remove([id]).catch(() => {}));
    return erasure;
  }

  private async eraseEverywhere(subject: ErasedSubject): Promise<Erasure> {
    const { backEnd, files, reports, orders, outlets } = this.places;
    const erasure: Erasure = { removed: [], unreached: [], failed: [] };
    const attempt = (place: string, work: () => Promise<unknown>): Promise<unknown> =>
      work().catch((error: unknown) => erasure.failed.push({ place, reason: describe(error) }));
    type Unit = Erasure['removed'][number]['unit'];
    const remove = (place: string, unit: Unit, work: () => Promise<number>): Promise<unknown> =>
      attempt(place, async () => erasure.removed.push({ place, count: await work(), unit }));

    // The records go last, since they tell which sessions were the user's.
    const sessions = sessionsOf(subject, backEnd?.archive);
    await remove('orders', 'orders', async () => orders.erase(subject, await sessions));
    if (reports)
      await remove('uploads', 'reports', async () => reports.erase(subject, await sessions));
    if (files) await remove('files', 'records', () => files.erase(subject));
    for (const outlet of outlets) {
      const place = outlet.destination.name;
      await attempt(place, async () => {
        const { count, unreached } = await outlet.erase(subject);
        if (count || !unreached) erasure.removed.push({ place, count, unit: 'records' });
        if (unreached) erasure.unreached.push({ place, reason: unreached });
      });
    }
    erasure.unreached.push(...(await this.places.intake.unreached()), DEVICES);
    return erasure;
  }

  private async expire(days: number): Promise<void> {
    const { files, reports, outlets } = this.places;
    const { onError, onNotice } = this.settings;
    const before = Date.now() - days * DAY_MS;
    const attempt = (
      place: string,
      work: Promise<number | void> | undefined,
    ): Promise<void> | undefined =>
      work?.then(
        (count) => void (count && onNotice(`deleted ${count} ${place} older than ${days} days`)),
        (error: unknown) => onError(failure(`can't delete old ${place}`, error)),
      );
    await attempt('records', files?.expire(before));
    await attempt('reports', reports?.expire(before));
    for (const { destination } of outlets) {
      await attempt(`records of ${destination.name}`, destination.expire?.(before));
    }
  }
}
