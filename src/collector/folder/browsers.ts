// Release 0.2 kept the browser of a record with no `app` beside its file, under `browsers/`.
import { readdir, readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { parseObject } from '../../reading/json-values.js';
import { replaceFile } from '../journal/durable.js';
import { ignoreMissing } from '../errors.js';

const pathOf = (dir: string, part: number): string =>
  join(dir, 'browsers', `${String(part).padStart(6, '0')}.jsonl`);

/** The browser of each session of that file. */
export async function readBrowsers(dir: string, part: number): Promise<Map<string, string>> {
  const text = (await readFile(pathOf(dir, part), 'utf8').catch(ignoreMissing)) ?? '';
  const rows = text
    .split('\n')
    .map(parseObject)
    .filter((row) => row !== undefined);
  return new Map(rows.map(({ session, browser }) => [String(session), String(browser)]));
}

/** Removes the names of the sessions that a file no longer has. */
export async function pruneBrowsers(
  dir: string,
  has: (part: number, session: string) => boolean,
): Promise<void> {
  for (const name of (await readdir(join(dir, 'browsers')).catch(ignoreMissing)) ?? []) {
    const part = parseInt(name);
    const before = await readBrowsers(dir, part);
    const lines = [...before]
      .filter(([session]) => has(part, session))
      .map(([session, browser]) => `${JSON.stringify({ session, browser })}\n`);
    if (!lines.length) await rm(pathOf(dir, part), { force: true });
    else if (lines.length < before.size) await replaceFile(pathOf(dir, part), lines.join(''));
  }
}
