import { compareMoments, type Moment } from '../facts/time.js';
import {
  fromCursor,
  MAX_PAGE_BYTES,
  MOMENT,
  type Page,
  type RecordOrder,
  toCursor,
} from '../search/archive.js';
import type { Filter, Paging } from '../search/fact-source.js';
import { resumed } from '../search/filter.js';
import { allOf, raw, sql } from '../search/sql.js';
import { type Folder, type Match, Scanner } from './scanner.js';
import type { Block } from './write-facts.js';

const BLOCKS_A_QUERY = 200;

/** The column by which blocks are read: the first of their times, or the last. */
const EDGES = { oldest: 'first_at', newest: 'last_at' } as const;

function* blocksByTime(
  { database }: Folder,
  scanner: Scanner,
  order: RecordOrder,
): Generator<Block> {
  const edge = EDGES[order];
  const few = scanner.fewBlocks();
  if (few) return yield* few.sort((a, b) => (a[edge] - b[edge]) * (order === 'oldest' ? 1 : -1));
  const [beyond, direction] = order === 'oldest' ? ['>', 'ASC'] : ['<', 'DESC'];
  const keys = [edge, 'part', 'number'];
  for (let last: Block | undefined, count = BLOCKS_A_QUERY; count === BLOCKS_A_QUERY;) {
    const isNext =
      last &&
      sql`(${raw(keys.join())}) ${raw(beyond)} (${last[edge]}, ${last.part}, ${last.number})`;
    const blocks: Block[] = database.select(sql`
      SELECT * FROM blocks INDEXED BY ${raw(order === 'oldest' ? 'blocks_by_start' : 'blocks_by_end')}
      WHERE ${allOf(isNext, scanner.blockCondition)}
      ORDER BY ${raw(keys.map((key) => `${key} ${direction}`).join())} LIMIT ${BLOCKS_A_QUERY}`);
    yield* blocks;
    [last, count] = [blocks.at(-1), blocks.length];
  }
}

/** The first matches in some order, as many as fit on a page. */
class FirstMatches {
  private matches: Match[] = [];
  private chars = 0;
  /** The first match that didn't fit. */
  beyond: Match | undefined;

  constructor(
    private readonly limit: number,
    private readonly compare: (one: Moment, other: Moment) => number,
  ) {}

  add(found: Match[]): void {
    for (const match of found) {
      if (this.beyond && this.compare(match, this.beyond) >= 0) continue;
      this.matches.push(match);
      this.chars += match.line.length;
    }
    if (this.matches.length <= this.limit && this.chars <= MAX_PAGE_BYTES) return;
    this.chars = 0;
    const count = this.sorted.findIndex(({ line }, index) => {
      const isFull = index === this.limit || this.chars > MAX_PAGE_BYTES;
      if (!isFull) this.chars += line.length;
      return isFull;
    });
    if (count >= 0) [this.beyond] = this.matches.splice(count);
  }

  get sorted(): Match[] {
    return this.matches.sort(this.compare);
  }
}

/** A page of matching records in the order of their time. When time is up, it is a short one. */
export async function findRecords(
  folder: Folder,
  filter: Filter,
  { limit, cursor }: Paging,
  order: RecordOrder,
): Promise<Page<string>> {
  const sign = order === 'oldest' ? 1 : -1;
  const compare = (one: Moment, other: Moment): number => sign * compareMoments(one, other);
  const after = fromCursor(cursor, MOMENT);
  const scanner = new Scanner(folder, resumed(filter, after, order));
  const first = new FirstMatches(limit, compare);
  const toPage = (matches: Match[], end?: Moment): Page<string> => ({
    rows: matches.map(({ line }) => line),
    next: end && toCursor({ at: end.at, time: end.time, id: end.id }),
  });

  let reached = after?.at;
  for (const block of blocksByTime(folder, scanner, order)) {
    // No record that is still unread comes before this.
    const edge = { at: block[EDGES[order]], time: -sign * Number.MAX_SAFE_INTEGER, id: '' };
    if (first.beyond && compare(edge, first.beyond) > 0) break;
    reached ??= edge.at;
    if (folder.isLate() && sign * (edge.at - reached) > 0) {
      return toPage(
        first.sorted.filter((match) => compare(match, edge) < 0),
        edge,
      );
    }
    const matches = await scanner.scan(block);
    first.add(after ? matches.filter((match) => compare(match, after) > 0) : matches);
  }
  const { sorted, beyond } = first;
  return toPage(sorted, beyond && sorted.at(-1));
}

/** A place in the files. An erasure replaces a file, and `received` then says where to go on. */
const ARRIVAL = { part: 0, offset: 0, inode: '', received: 0 };

/** The matching records that follow the cursor in the files. */
export async function findRecordsAfter(
  folder: Folder,
  filter: Filter,
  { limit, cursor }: Paging,
): Promise<Required<Page<string>>> {
  const { database, files } = folder;
  const rows: string[] = [];
  const endAt = (part: number, offset: number, received: number): Required<Page<string>> => ({
    rows,
    next: toCursor({ part, offset, inode: files.get(part)?.inode ?? '', received }),
  });
  const after = fromCursor(cursor, ARRIVAL);
  const { part: lastPart = 0, size = 0 } = [...files.values()].at(-1) ?? {};
  const [latest] = database.all<{ received: number | null }>(
    'SELECT max(received) AS received FROM releases',
  );
  const newest = latest?.received ?? 0;
  if (!after) return endAt(lastPart, size, newest);

  const isReplaced = files.get(after.part)?.inode !== after.inode;
  const offset = isReplaced ? 0 : after.offset;
  const scanner = new Scanner(folder, filter);
  const blocks = database.select<Block>(sql`
    SELECT * FROM blocks WHERE part >= ${after.part} AND (part, end_byte) > (${after.part}, ${offset})
      AND ${scanner.blockCondition} ORDER BY part, number`);
  let chars = 0;
  let { received } = after;
  for (const block of blocks) {
    const { part } = block;
    // It was indexed after this question began.
    if (part > lastPart) break;
    const isNew = (match: Match): boolean =>
      part > after.part || (isReplaced ? match.received >= after.received : match.end > offset);
    for (const match of (await scanner.scan(block)).filter(isNew)) {
      rows.push(match.line);
      chars += match.line.length;
      received = match.received;
      if (rows.length === limit || chars > MAX_PAGE_BYTES) return endAt(part, match.end, received);
    }
    if (folder.isLate()) return endAt(part, block.end_byte, received);
  }
  return endAt(lastPart, size, newest);
}
