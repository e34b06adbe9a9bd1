import type { LogRecord } from '../../record/record.js';
import type { Segment } from '../journal/segment.js';
import type { RecordOrder, Search } from '../search/archive.js';
import { searchTest } from '../search/search-test.js';
import { candidatesOf, joinRanges, wantedLevels } from './candidates.js';
import { candidateLines, linePattern, sessionOfLine } from './line-pattern.js';
import type { Pacer } from './pacer.js';
import { type Block, NEWLINE, parseStored, type Range, readBlocks } from './read-blocks.js';
import type { Summary } from './summary.js';

/** The folder as one search sees it. */
export interface Files {
  /** Oldest first. */
  segments: readonly Segment[];
  /** Waits until the file is summarised to its end. */
  summaryOf(segment: Segment): Promise<Summary>;
  /** Gives what is known of the file without reading it. */
  knownOf(segment: Segment): Promise<Summary | undefined>;
  pacer: Pacer;
}

/** A record that matches, and where its line lies. */
export interface Match extends Range {
  record: LogRecord;
  line: string;
}

/** The matches in a part of a file. There may be none. */
export interface Scanned extends Range {
  matches: Match[];
}

/** Where and how to read one file. */
export interface ScanPlan {
  segment: Segment;
  ranges: readonly Range[];
  summary: Summary | undefined;
  order?: RecordOrder;
  /** If given, only the lines that start at these offsets are looked at. */
  only?: ReadonlySet<number>;
  /** If given, lines of other sessions may be passed over. It may shrink during the scan. */
  sessions?: ReadonlySet<string>;
}

/** The parts of a file that may hold a match. What the summary doesn't tell of yet is among them. */
export async function planScan(files: Files, segment: Segment, search: Search): Promise<ScanPlan> {
  const summary = await files.knownOf(segment);
  return files.pacer.run(() => {
    const { sure = [], unsure = [] } = summary ? candidatesOf(summary, search) : {};
    const unknown = { from: summary?.size ?? 0, to: segment.size };
    // Lines that it doesn't tell of may have levels that it doesn't know.
    const whole = unknown.from >= unknown.to ? summary : undefined;
    return { segment, ranges: joinRanges([...sure, ...unsure, unknown]), summary: whole };
  });
}

/** Reads a file as planned, and gives the matches of each block. */
export async function* scan(files: Files, plan: ScanPlan, search: Search): AsyncGenerator<Scanned> {
  const { segment, ranges, summary, order, only, sessions } = plan;
  if (!ranges.length) return;
  const pattern = linePattern(search, summary && wantedLevels(summary, search));
  const passes = searchTest(search);

  function matchesIn({ bytes, offset }: Block): Match[] {
    const matches: Match[] = [];
    for (const start of candidateLines(bytes, pattern)) {
      if (only && !only.has(offset + start)) continue;
      const end = bytes.indexOf(NEWLINE, start) + 1 || bytes.length;
      const line = bytes.toString('utf8', start, end).trimEnd();
      const session = sessions && sessionOfLine(line);
      if (session !== undefined && !sessions?.has(session)) continue;
      const record = parseStored(line);
      if (record && passes(record))
        matches.push({ record, line, from: offset + start, to: offset + end });
    }
    return order === 'newest' ? matches.reverse() : matches;
  }

  for await (const block of readBlocks(segment.path, ranges, order)) {
    const matches = await files.pacer.run(() => matchesIn(block));
    yield { matches, from: block.offset, to: block.offset + block.bytes.length };
  }
}
