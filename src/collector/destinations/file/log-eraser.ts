import { rm, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import type { Subject } from '../../../protocol/collector-api.js';
import type { LogRecord } from '../../../record/record.js';
import type { DestinationErasure } from '../../delivery/destination.js';
import { timesOf } from '../../facts/time.js';
import type { IsErased } from '../../journal/cut-lines.js';
import { isAbout } from '../../journal/subject.js';
import { cutFromLog, recordsOfLog } from './cut-from-log.js';
import type { FileSet } from './file-set.js';

const timeOf = (record: LogRecord): number => timesOf(record).at || 0;

async function oldestTimeIn(path: string): Promise<number> {
  let oldest = Infinity;
  for await (const records of recordsOfLog(path)) {
    for (const record of records) oldest = Math.min(oldest, timeOf(record));
  }
  return oldest;
}

/** Removes records from a log and its archives. For when nothing writes or rolls them. */
export class LogEraser {
  /** By a file's inode, size and time, which outlast a roll. It spares reading every archive hourly. */
  private oldestTimes = new Map<string, number>();

  constructor(
    private readonly file: string,
    private readonly files: FileSet,
    private readonly isNdjson: boolean,
  ) {}

  async erase(subject: Subject): Promise<DestinationErasure> {
    if (!this.isNdjson) {
      return { count: 0, unreached: `the text in ${this.file} doesn't say whose each line is` };
    }
    let count = 0;
    for (const path of await this.files.paths()) {
      count += await this.cut(path, (record) => isAbout(subject, record));
    }
    return { count };
  }

  /** A file goes whole once its last write is that old. From NDJSON, single records go too. */
  async expire(before: number): Promise<void> {
    const oldestTimes = new Map<string, number>();
    for (const path of await this.files.paths()) {
      const { ino, size, mtimeMs } = await stat(path);
      if (mtimeMs < before) await rm(path);
      else if (this.isNdjson) {
        const key = `${ino} ${size} ${mtimeMs}`;
        const oldest = this.oldestTimes.get(key) ?? (await oldestTimeIn(path));
        if (oldest < before) await this.cut(path, (record) => timeOf(record) < before);
        else oldestTimes.set(key, oldest);
      }
    }
    this.oldestTimes = oldestTimes;
  }

  /** The copy has one name for the whole log, so that what a kill left of it goes the next time. */
  private async cut(path: string, isErased: IsErased): Promise<number> {
    const copyPath = join(dirname(path), `.${basename(this.file)}.shortened`);
    await rm(copyPath, { force: true });
    return cutFromLog(path, isErased, copyPath);
  }
}
