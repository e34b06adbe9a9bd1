// What the served viewer reads: a record a line, `{"positions": …}` before each batch of them, and
// `{"state": …}` whenever that changes.
import { linesOf } from '../../reading/batch.js';
import { asText, isObject, parseObject } from '../../reading/json-values.js';
import type { Batch, Logs, Settings } from '../../reading/logs.js';
import { metaOf } from '../../reading/open-logs.js';
import type { Route } from './view-server.js';

/** Reads the logs from their start, with the choices that the user has made in the page. */
export type OpenLogs = (choices: Settings) => Promise<Logs>;

function choicesIn(query: URLSearchParams): Settings {
  const bySource = Object.entries(parseObject(query.get('choices') ?? '') ?? {});
  const asTexts = (chosen: unknown): object =>
    Object.fromEntries(
      Object.entries(isObject(chosen) ? chosen : {}).map(([key, value]) => [key, asText(value)]),
    );
  return Object.fromEntries(bySource.map(([name, chosen]) => [name, asTexts(chosen)]));
}

const stateLine = (state: object): string => `${JSON.stringify({ state })}\n`;

/** `amends` lists the records that have grown, each of which replaces the last one at its position. */
function batchLines(batch: Batch): string {
  const { records, positions } = batch;
  const amends = records.flatMap(({ addition }, index) => (addition ? index : []));
  for (const index of amends) delete records[index]?.addition;
  const head = JSON.stringify(amends.length ? { positions, amends } : { positions });
  return `${head}\n${linesOf(batch).join('\n')}\n`;
}

/** The body of the route that streams the records. */
export function recordStream(title: string, open: OpenLogs): Route['body'] {
  return async function* (query: URLSearchParams, signal: AbortSignal): AsyncGenerator<string> {
    try {
      const logs = await open(choicesIn(query));
      const { sources, warnings, notes } = logs;
      yield stateLine({ title, meta: metaOf(logs), sources, progress: 0 });
      let sent = '';
      let isLive = false;
      for await (const batch of logs.batches) {
        if (signal.aborted) return;
        if (batch.records.length) yield batchLines(batch);
        isLive ||= !!batch.isCaughtUp;
        const progress = isLive ? null : Math.floor(batch.progress * 100) / 100;
        const state = stateLine({ progress, isLive, sources, warnings, notes });
        if (state !== sent) yield state;
        sent = state;
      }
      yield stateLine({ progress: null, isLive: false, sources, warnings, notes });
    } catch (error) {
      yield stateLine({ progress: null, isLive: false, error: (error as Error).message });
    }
  };
}
