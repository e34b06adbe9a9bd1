import {
  EVERYTHING,
  fromCursor,
  MAX_PAGE_BYTES,
  type Page,
  type PageRequest,
  type RecordOrder,
  type Search,
  toCursor,
} from '../search/archive.js';
import { type Range, readBlocks } from './read-blocks.js';
import { type Files, planScan, scan } from './scan.js';

/** A place in the folder, as a cursor holds it. */
export const PLACE = { file: 0, offset: 0 };

/** A page of matching records in their order of arrival. When time is up, it is a short one. */
export async function findRecords(
  files: Files,
  search: Search,
  { limit, cursor, signal }: PageRequest,
  order: RecordOrder,
): Promise<Page<string>> {
  const isForwards = order === 'oldest';
  const resumed = fromCursor(cursor, PLACE);
  const rows: string[] = [];
  let size = 0;

  for (const segment of isForwards ? files.segments : files.segments.toReversed()) {
    const file = segment.number;
    if (resumed && (isForwards ? file < resumed.file : file > resumed.file)) continue;
    const unread = (range: Range): Range => {
      if (resumed?.file !== file) return range;
      const { from, to } = range;
      const { offset } = resumed;
      return isForwards ? { from: Math.max(from, offset), to } : { from, to: Math.min(to, offset) };
    };
    const endAt = (offset: number): Page<string> => ({ rows, next: toCursor({ file, offset }) });

    const plan = await planScan(files, segment, search);
    const ranges = plan.ranges.map(unread);
    for await (const block of scan(files, { ...plan, ranges, order }, search)) {
      for (const { line, from, to } of block.matches) {
        if (rows.length === limit || size > MAX_PAGE_BYTES) return endAt(isForwards ? from : to);
        rows.push(line);
        size += to - from;
      }
      if (signal.aborted) return endAt(isForwards ? block.to : block.from);
    }
  }
  return { rows };
}

/** The NDJSON of one session, or of all, in the order of arrival. */
export async function* allRecords(files: Files, session?: string): AsyncGenerator<Buffer | string> {
  const search = { ...EVERYTHING, session };
  for (const segment of files.segments) {
    if (session === undefined) {
      for await (const { bytes } of readBlocks(segment.path, [{ from: 0, to: segment.size }]))
        yield Buffer.from(bytes);
      continue;
    }
    for await (const { matches } of scan(files, await planScan(files, segment, search), search)) {
      if (matches.length) yield matches.map(({ line }) => `${line}\n`).join('');
    }
  }
}
