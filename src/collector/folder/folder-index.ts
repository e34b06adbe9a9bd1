import type { Subject } from '../../protocol/collector-api.js';
import { changedVersions, Grouping, type MapsDigest } from '../facts/grouping.js';
import type { Segment } from '../journal/segment.js';
import { statePath } from '../journal/state-folder.js';
import { searchFor } from '../search/archive.js';
import type { FactSource } from '../search/fact-source.js';
import { spanCondition, toFilter } from '../search/filter.js';
import { answer, type Question } from '../search/questions.js';
import { regroup } from '../search/regroup.js';
import { sql } from '../search/sql.js';
import { serial } from '../serial.js';
import { pruneBrowsers } from './browsers.js';
import { IndexDatabase, isDamage } from './database.js';
import { mapsIn } from './folder-blobs.js';
import { folderSource, SQLITE } from './folder-source.js';
import { Indexer } from './indexer.js';
import { Progress } from './progress.js';
import { mayHaveMdc } from './scanner.js';

/** What the collector's own thread knows of the folder at the time of a call. */
export interface FolderState {
  segments: Segment[];
  /** Counts the changes to the maps. */
  mapChanges: number;
}

/** A folder's index, as it runs in its own thread. */
export class FolderIndex {
  private readonly database: IndexDatabase;
  private readonly grouping: Grouping;
  private readonly indexer: Indexer;
  private readonly inTurn = serial();
  private mapChanges: number | undefined;
  private isClosed = false;

  constructor(
    private readonly dir: string,
    cacheBytes: number,
  ) {
    this.database = new IndexDatabase(statePath(dir, 'search'), cacheBytes);
    this.grouping = new Grouping((id) => mapsIn(dir).read(id));
    this.indexer = new Indexer(dir, this.database, this.grouping, () => this.isClosed);
  }

  catchUp(state: FolderState): Promise<void> {
    return this.repairing(() => this.inTurn(() => this.update(state)));
  }

  ask(
    state: FolderState,
    flags: Progress['flags'],
    name: Question,
    args: unknown[],
  ): Promise<unknown> {
    const progress = new Progress(flags);
    return this.repairing(async () => {
      await this.inTurn(() => this.update(state));
      progress.markCaughtUp();
      return answer(
        this.source(() => progress.isLate || this.isClosed),
        name,
        args,
      );
    });
  }

  /** The names that a person has in each of their sessions. */
  async visitsOf(state: FolderState, name: string): Promise<{ session: string; user: string }[]> {
    await this.catchUp(state);
    return this.database.all('SELECT DISTINCT session, user FROM people WHERE name = ?', name);
  }

  /** The files that may hold records of the subject up to that time, or of those sessions. */
  async filesWith(
    state: FolderState,
    subject: Subject,
    to?: number,
    sessions: string[] = [],
  ): Promise<number[]> {
    await this.catchUp(state);
    const filter = await toFilter(this.source(), { ...searchFor(subject), to });
    const rows = this.database.select<{ part: number }>(
      sql`SELECT DISTINCT part FROM spans WHERE ${spanCondition(SQLITE, filter)} AND ${mayHaveMdc(filter)}
        UNION SELECT part FROM spans WHERE session IN ${sessions}`,
    );
    return rows.map(({ part }) => part);
  }

  /** After records have gone from the files, leaves nothing of them anywhere else. */
  async scrub(state: FolderState): Promise<void> {
    const { database } = this;
    const has = (part: number, session: string): boolean =>
      database.all('SELECT 1 FROM spans WHERE session = ? AND part = ?', session, part).length > 0;
    await this.inTurn(async () => {
      try {
        await this.update(state);
      } catch (error) {
        database.destroy();
        throw error;
      }
      await pruneBrowsers(this.dir, has);
      database.scrub();
    });
  }

  close(): Promise<void> {
    this.isClosed = true;
    return this.inTurn(async () => this.database.close());
  }

  private source(isLate = (): boolean => this.isClosed): FactSource {
    const { database, grouping, indexer } = this;
    return folderSource({ database, dialect: SQLITE, files: indexer.files, isLate }, grouping);
  }

  private async update({ segments, mapChanges }: FolderState): Promise<void> {
    const { database, grouping } = this;
    if (this.isClosed) throw new Error('the collector is shutting down');
    if (mapChanges !== this.mapChanges) await grouping.refresh(await mapsIn(this.dir).list());
    this.mapChanges = mapChanges;
    const digest = JSON.stringify(grouping.digest);
    // A new index has no errors yet that other maps have grouped.
    database.run("INSERT OR IGNORE INTO settings VALUES ('maps', ?)", digest);
    await this.indexer.catchUp(segments);
    const [used] = database.all<{ value: string }>(
      "SELECT value FROM settings WHERE name = 'maps'",
    );
    if (!used || used.value === digest) return;
    await regroup(
      this.source(),
      changedVersions(JSON.parse(used.value) as MapsDigest, grouping.digest),
    );
    database.run("REPLACE INTO settings VALUES ('maps', ?)", digest);
  }

  private async repairing<Result>(work: () => Promise<Result>): Promise<Result> {
    try {
      return await work();
    } catch (error) {
      if (!isDamage(error)) throw error;
      await this.inTurn(async () => this.database.destroy());
      return work();
    }
  }
}
