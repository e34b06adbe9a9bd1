import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { dateFormat } from '../../rolling/date-format.js';

/** The names of the journal's files: `records.<number>.<day it was begun>.ndjson`. */
export const SEGMENT_NAME = /^records\.(\d+)\.[\d-]+\.ndjson$/;

/** What a segment is called once someone has compressed or copied it. */
const COPY_NAME = /^records\.\d+\.[\d-]+\.ndjson./;

/** One file of the journal. It is never renamed, so a position in it stays true. */
export interface Segment {
  readonly number: number;
  readonly path: string;
  /** The bytes that are synced. Readers stop here. */
  size: number;
  /** Of the last write, or the file's beginning. */
  time: number;
}

/** The segments in a folder, oldest first. */
export async function listSegments(dir: string): Promise<Segment[]> {
  const segments: Segment[] = [];
  for (const name of await readdir(dir)) {
    const number = Number(SEGMENT_NAME.exec(name)?.[1]);
    if (!number) continue;
    const path = join(dir, name);
    const { size, mtimeMs } = await stat(path);
    segments.push({ number, path, size, time: mtimeMs });
  }
  return segments.sort((a, b) => a.number - b.number);
}

/** The names of such copies in a folder. The collector neither reads nor changes them. */
export const listCopies = async (dir: string): Promise<string[]> =>
  (await readdir(dir)).filter((name) => COPY_NAME.test(name));

/** A segment that is yet to be made. */
export function newSegment(dir: string, number: number, time: number): Segment {
  const day = dateFormat('yyyy-MM-dd')(time);
  const name = `records.${String(number).padStart(6, '0')}.${day}.ndjson`;
  return { number, path: join(dir, name), size: 0, time };
}
