import type { Erasure, Subject } from '../protocol/collector-api.js';
import type { Intake } from './delivery/intake.js';
import type { Outlet } from './delivery/outlet.js';
import type { FolderArchive } from './folder/folder-archive.js';
import { readState, stateWriter } from './journal/state-folder.js';
import type { Settings } from './options.js';
import type { Orders } from './orders/orders.js';
import type { Reports } from './reports/reports.js';
import { type Archive, searchFor } from './search/archive.js';
import { serial } from './serial.js';
import { describe, failure } from './trouble.js';

const DAY_MS = 86_400_000;
const EXPIRY_INTERVAL_MS = 3_600_000;
const SESSIONS_A_PAGE = 10_000;
const MAX_SEARCH_MS = 240_000;
const DEVICES = {
  place: "users' devices",
  reason: 'a browser keeps its own copy until the app clears it or it rolls away',
};

/** The places that hold records. A collector has only some of them. */
export interface Places {
  archive: Archive | undefined;
  files: FolderArchive | undefined;
  reports: Reports | undefined;
  orders: Orders;
  outlets: readonly Outlet[];
  intake: Intake;
}

async function sessionsOf(subject: Subject, archive: Archive | undefined): Promise<Set<string>> {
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
      const erasure = await this.eraseEverywhere(subject);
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

  private async eraseEverywhere(subject: Subject): Promise<Erasure> {
    const { archive, files, reports, orders, outlets } = this.places;
    const erasure: Erasure = { removed: [], unreached: [], failed: [] };
    const attempt = (place: string, work: () => Promise<unknown>): Promise<unknown> =>
      work().catch((error: unknown) => erasure.failed.push({ place, reason: describe(error) }));
    type Unit = Erasure['removed'][number]['unit'];
    const remove = (place: string, unit: Unit, work: () => Promise<number>): Promise<unknown> =>
      attempt(place, async () => erasure.removed.push({ place, count: await work(), unit }));

    // The records go last, since they tell which sessions were the user's.
    const sessions = sessionsOf(subject, archive);
    await remove('orders', 'orders', async () => orders.erase(subject, await sessions));
    if (reports)
      await remove('uploads', 'reports', async () => reports.erase(subject, await sessions));
    if (files) await remove('files', 'records', () => files.erase(searchFor(subject)));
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
