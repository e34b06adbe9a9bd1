import { appendFile, mkdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { parseObject } from '../../reading/json-values.js';
import { detached, type Entry } from '../entry.js';
import { replaceFile } from '../journal/durable.js';
import type { Segment } from '../journal/segment.js';
import { serial } from '../serial.js';
import { SessionBrowsers } from '../session-browsers.js';
import { ignoreMissing } from '../trouble.js';
import { removeNumbered } from './remove-numbered.js';

const GATHER_MS = 200;

// It starts with a line ending too, so that a line torn by a crash spoils no other.
const toLines = (browsers: Iterable<[string, string]>): string =>
  `\n${Array.from(browsers, ([session, browser]) => JSON.stringify({ session, browser })).join('\n')}\n`;

/**
 * Which browser each session ran in. A record that names no `app` is stored just as it was sent,
 * without its `browser`, so each file of records has a companion under `browsers/` for those.
 */
export class Browsers {
  private readonly folder: string;
  /** Of requests whose records are about to be written. */
  readonly expected = new SessionBrowsers();
  /** The sessions that the newest file's companion has, or is about to get. */
  private noted = { number: 0, sessions: new Set<string>() };
  private readonly unwritten = new Map<number, Map<string, string>>();
  private readonly inTurn = serial();

  constructor(dir: string) {
    this.folder = join(dir, 'browsers');
  }

  /** Hears that these records have been written to that file. */
  noteWritten({ number }: Segment, entries: readonly Entry[]): void {
    if (this.noted.number !== number) this.noted = { number, sessions: new Set() };
    for (const { session } of entries) {
      const browser = this.noted.sessions.has(session) ? undefined : this.expected.of(session);
      if (!browser) continue;
      if (!this.unwritten.size) setTimeout(() => void this.flush(), GATHER_MS).unref();
      const browsers = this.unwritten.get(number) ?? new Map<string, string>();
      this.unwritten.set(number, browsers.set(session, browser));
      this.noted.sessions.add(detached(session));
    }
  }

  /** The browsers of a file's sessions. */
  async of({ number }: Segment): Promise<Map<string, string>> {
    await this.flush();
    return this.read(number);
  }

  /** Takes sessions out of a file's companion. */
  async remove({ number }: Segment, sessions: readonly string[]): Promise<void> {
    if (!sessions.length) return;
    await this.inTurn(async () => {
      const browsers = await this.read(number);
      for (const session of sessions) browsers.delete(session);
      await replaceFile(this.pathOf(number), toLines(browsers));
    });
  }

  /** Deletes the companions of the files with those numbers. */
  async forget(isGone: (number: number) => boolean): Promise<void> {
    await this.flush();
    await removeNumbered(this.folder, isGone);
  }

  /** Never rejects: a browser's name is not worth failing for. */
  flush(): Promise<void> {
    const files = [...this.unwritten];
    this.unwritten.clear();
    return this.inTurn(async () => {
      for (const [number, browsers] of files) {
        await mkdir(this.folder, { recursive: true });
        await appendFile(this.pathOf(number), toLines(browsers));
      }
    }).catch(() => {});
  }

  private pathOf(number: number): string {
    return join(this.folder, `${String(number).padStart(6, '0')}.jsonl`);
  }

  private async read(number: number): Promise<Map<string, string>> {
    const text = (await readFile(this.pathOf(number), 'utf8').catch(ignoreMissing)) ?? '';
    const rows = text
      .split('\n')
      .map(parseObject)
      .filter((row) => row !== undefined);
    return new Map(rows.map(({ session, browser }) => [String(session), String(browser)]));
  }
}
