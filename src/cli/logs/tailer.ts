// Follows a log through rollover and truncation. A file is known by its first bytes, not by its name,
// so it is recognised after it was renamed, copied or packed, and only what is new in it is read.
import { normalize } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { allBytes, type Pieces } from '../../reading/files/bytes.js';
import { BadFile } from '../../reading/files/limits.js';
import { rolledName } from '../../reading/files/rolled-names.js';
import { unpack } from '../../reading/files/unpack.js';
import type { LogFile } from '../../reading/logs.js';
import { diskFile } from './disk-file.js';
import { type Known, LiveFile } from './live-file.js';
import { HEAD_BYTES, type HeldFile, holdSet, isInPlace, release } from './rolled-set.js';

const POLL_MS = 100;
const MAX_KNOWN_FILES = 2000;
const LINE_FEED = 0x0a;

const startsWith = (bytes: Buffer, start: Buffer): boolean =>
  start.length > 0 && start.equals(bytes.subarray(0, start.length));

const versionOf = ({ stats }: HeldFile): string => `${stats.ino} ${stats.size} ${stats.mtimeMs}`;

/** What an archive holds, with its first bytes. Undefined while it is still being packed. */
async function contentOf(held: HeldFile): Promise<{ file: LogFile; head: Buffer } | undefined> {
  const packed = diskFile(held.path, held.stats, held.descriptor);
  for await (const file of unpack(packed, { limitBytes: Infinity, onError() {} })) {
    const head = await allBytes(file.bytes(0, HEAD_BYTES)).catch(() => undefined);
    return head?.length ? { file, head: Buffer.from(head) } : undefined;
  }
  return undefined;
}

/** Gives what is written to a log from its present file on, with nothing missed or doubled. */
export class Tailer {
  private live: LiveFile;
  /** A writer may go on in the renamed file until it begins the new one. */
  private previous: LiveFile | undefined;
  private known: Known[] = [];
  /** The archives that have not changed since they were looked at. */
  private seen = new Set<string>();
  private last: { from: Known; byte: number | undefined } | undefined;

  private constructor(held: HeldFile) {
    this.live = new LiveFile(held);
    this.known.push(this.live.known);
  }

  /** The archives that there are now count as read. */
  static async of(held: HeldFile): Promise<Tailer> {
    const tailer = new Tailer(held);
    const set = holdSet(held.path);
    for (const archive of set.filter(({ stats }) => stats.ino !== held.stats.ino)) {
      const content = await contentOf(archive);
      if (content) tailer.known.push({ head: content.head, offset: Infinity });
      tailer.seen.add(versionOf(archive));
    }
    release(set);
    return tailer;
  }

  /** An empty piece says that nothing has been written for a moment. */
  async *bytes(signal?: AbortSignal): Pieces {
    try {
      while (!signal?.aborted) {
        const before = this.last;
        // An empty file could have been filled and rolled since the last look, and show no sign.
        if (!this.live.known.head.length) yield* this.catchUp();
        const hasMoved = !isInPlace(this.live.held) || !!rolledName(this.live.held.path).date;
        yield* this.from(this.live.known, this.live.readNew());
        if (hasMoved || this.live.isTruncated) {
          yield* this.catchUp();
          yield* this.from(this.live.known, this.live.readNew());
        }
        if (this.last === before) yield new Uint8Array();
        await sleep(POLL_MS);
      }
    } finally {
      this.forgetPrevious();
      release([this.live.held]);
    }
  }

  /** Passes a file's bytes on. A line that another file left unfinished is ended first. */
  private async *from(known: Known, pieces: Pieces | Iterable<Uint8Array>): Pieces {
    for await (const piece of pieces) {
      if (!piece.length) continue;
      const { from = known, byte } = this.last ?? {};
      if (from !== known && byte && byte !== LINE_FEED) yield Uint8Array.of(LINE_FEED);
      this.last = { from: known, byte: piece.at(-1) };
      yield piece;
    }
  }

  private forgetPrevious(): void {
    if (this.previous) release([this.previous.held]);
    this.previous = undefined;
  }

  /** Reads what is new in the archives, and turns to the file that now has the log's name. */
  private async *catchUp(): Pieces {
    const path = normalize(this.live.held.path);
    const set = holdSet(path);
    // Some loggers write to a file with the date in its name, and begin another the next day.
    const isLive = (held: HeldFile): boolean =>
      rolledName(path).date ? !rolledName(held.path).isPacked : held.path === path;
    const next = set.findLast(isLive);
    const isNew = next && (next.stats.ino !== this.live.held.stats.ino || this.live.isTruncated);
    const liveHead = next?.head ?? Buffer.alloc(0);
    this.live.learnHead(next);
    const archives = set.filter((held) => held !== next);
    try {
      for (const file of [this.previous, isNew ? this.live : undefined]) {
        if (file) yield* this.from(file.known, file.readNew());
      }
      for (const archive of archives) {
        if (!this.seen.has(versionOf(archive))) yield* this.readArchive(archive, liveHead);
      }
      this.seen = new Set(archives.map(versionOf).filter((version) => this.seen.has(version)));
    } finally {
      release(isNew ? archives : set);
      if (isNew) this.turnTo(next);
    }
  }

  private turnTo(held: HeldFile): void {
    this.forgetPrevious();
    this.previous = this.live;
    this.live = new LiveFile(held);
    this.known = [...this.known, this.live.known].slice(-MAX_KNOWN_FILES);
  }

  private async *readArchive(archive: HeldFile, liveHead: Buffer): Pieces {
    const content = await contentOf(archive);
    // A copy of the live file is read only once that has been truncated.
    if (!content || startsWith(liveHead, content.head)) return;
    const { file, head } = content;
    const [match] = this.known
      .filter((each) => startsWith(head, each.head) || startsWith(each.head, head))
      .sort((one, other) => other.head.length - one.head.length);
    const known = match ?? { head, offset: 0 };
    if (!match) this.known.push(known);
    if (head.length > known.head.length) known.head = head;
    // From here on, the archive stands for the file that it was.
    if (known === this.previous?.known) this.previous.isTruncated = true;
    if (known === this.live.known) this.live.isTruncated = true;

    async function* rest(): Pieces {
      for await (const piece of file.bytes(known.offset)) {
        known.offset += piece.length;
        yield piece;
      }
    }
    try {
      if (known.offset < Infinity) yield* this.from(known, rest());
      this.seen.add(versionOf(archive));
    } catch (error) {
      // It is still being packed, and is looked at again.
      if (!(error instanceof BadFile)) throw error;
    }
  }
}
