// `logspool view` reads the files, and streams their records to this page.
import { streamBytes } from '../../reading/files/bytes.js';
import { readLines } from '../../reading/files/lines.js';
import { asRecord } from '../../reading/files/to-record.js';
import { isObject, parseObject } from '../../reading/json-values.js';
import { sleep } from '../../reading/view/pause.js';
import { recordOf, type Row } from '../../reading/view/record-table.js';
import type { Feed, Source, SourceState } from '../../reading/view/source.js';
import { plural } from '../components/format.js';
import { addRecords, TABLE_FULL, yielder } from './add-records.js';
import { lazyResolver } from './lazy-resolver.js';

const RETRY_MS = 2000;
const NO_ANSWER = '“logspool view” does not answer. Is it still running?';
const OTHER_LOGS = '“logspool view” now serves other logs. Reload the page to see them.';
/** The position of a row that the command no longer has. */
const NOT_SERVED = -1;

/** A line `{"state":{…}}` among the records. A `progress` of null says that it has caught up. */
interface ServedState extends Omit<Partial<SourceState>, 'progress'> {
  progress?: number | null;
  error?: string;
}

/** The line before a batch's records. Those at the indexes in `amends` have been sent before, shorter. */
interface BatchHead {
  positions: number[];
  amends?: number[];
}

/** The lines of one answer. Rejects with `NO_ANSWER` if it breaks off. */
async function* servedLines({ settings, signal }: Feed): AsyncGenerator<string[]> {
  const query = new URLSearchParams({ choices: JSON.stringify(settings) });
  try {
    const { ok, body } = await fetch(`records?${query}`, { signal });
    if (!ok || !body) throw new Error('The request was refused.');
    yield* readLines(streamBytes(body));
  } catch (cause) {
    throw new Error(NO_ANSWER, { cause });
  }
}

function byLine(rows: Row[]): Map<string, Row[]> {
  const found = new Map<string, Row[]>();
  for (const row of rows) {
    if (!found.get(row.line)?.push(row)) found.set(row.line, [row]);
  }
  return found;
}

/** One reading of the command's records, over as many connections as it takes. */
class ServedReading {
  private state: ServedState = {};
  private hasCaughtUp = false;

  constructor(
    private readonly feed: Feed,
    /** What the reader should know about rows that the page has kept. */
    private readonly ownWarnings: string[],
  ) {}

  async run(): Promise<void> {
    const { feed } = this;
    for (; !feed.signal.aborted; await sleep(RETRY_MS)) {
      try {
        await this.connect();
        if (!this.state.isLive) return;
      } catch (error) {
        if (!this.hasCaughtUp || (error as Error).message === OTHER_LOGS) throw error;
      }
      feed.update({ isOffline: true });
    }
  }

  /** Each answer begins with the oldest record, so the rows that are held already are skipped. */
  private async connect(): Promise<void> {
    const { feed } = this;
    const held = byLine(this.hasCaughtUp ? feed.table.rows : []);
    const yieldToPage = yielder();
    let batch: BatchHead = { positions: [] };
    let recordCount = 0;
    let isAnswered = false;
    for await (const lines of servedLines(feed)) {
      let hasRoom = true;
      for (const line of lines) {
        const fields = parseObject(line);
        const record = fields && asRecord(fields);
        if (record) {
          const position = batch.positions[recordCount] ?? 0;
          const row = held.get(line)?.shift();
          if (row) row.position = position;
          else if (batch.amends?.includes(recordCount))
            feed.table.amendRecord(record, line, position);
          else hasRoom = addRecords(feed, [record], [line], [position]);
          recordCount++;
        } else if (Array.isArray(fields?.positions)) {
          batch = fields as unknown as BatchHead;
          recordCount = 0;
        } else if (isObject(fields?.state)) {
          this.takeState(fields.state);
          if (!isAnswered) for (const row of [...held.values()].flat()) row.position = NOT_SERVED;
          isAnswered = true;
        }
      }
      if (!hasRoom) {
        this.ownWarnings.push(TABLE_FULL);
        return this.takeState({ progress: null, isLive: false });
      }
      feed.update();
      await yieldToPage();
    }
    if (!this.hasCaughtUp) throw new Error(NO_ANSWER);
  }

  private takeState(change: ServedState): void {
    if (change.error) throw new Error(change.error);
    const { title = change.title } = this.state;
    if ((change.title ?? title) !== title) throw new Error(OTHER_LOGS);
    this.state = { ...this.state, ...change };
    this.hasCaughtUp ||= change.progress === null;
    const { progress, warnings = [], ...rest } = this.state;
    this.feed.update({
      ...rest,
      progress: this.hasCaughtUp ? undefined : (progress ?? 0),
      warnings: [...warnings, ...this.ownWarnings],
      isOffline: false,
    });
  }
}

/** What the `logspool view` that served this page reads. */
export function servedSource(): Source {
  return {
    title: 'logspool view',
    emptyHint: 'No record has been written yet.',
    async read(feed) {
      // A restarted command lacks what had rolled away. Only this page still has that.
      const kept = feed.replaced?.rows.filter(({ position }) => position === NOT_SERVED) ?? [];
      for (const row of kept) feed.table.addRecord(recordOf(row), row.line, NOT_SERVED);
      const warning = `The new setting does not apply to ${plural(kept.length, 'record')} from before “logspool view” was restarted.`;
      await new ServedReading(feed, kept.length ? [warning] : []).run();
    },
    resolverFor: lazyResolver(async () => (await fetch('maps')).json()),
  };
}
