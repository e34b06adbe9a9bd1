// What the served viewer reads: a record a line, and between them lines of `{"state": …}`.
import { linesOf } from '../../reading/batch.js';
import { asText, isObject, parseObject } from '../../reading/json-values.js';
import type { Logs, Settings } from '../../reading/logs.js';
import { metaOf } from '../../reading/open-logs.js';
import type { Route } from './view-server.js';

/** Opens the logs anew, with the choices that the user has made in the page. */
export type OpenLogs = (choices: Settings, signal: AbortSignal) => Promise<Logs>;

function choicesIn(query: URLSearchParams): Settings {
  const bySource = Object.entries(parseObject(query.get('choices') ?? '') ?? {});
  const asTexts = (chosen: unknown): object =>
    Object.fromEntries(
      Object.entries(isObject(chosen) ? chosen : {}).map(([key, value]) => [key, asText(value)]),
    );
  return Object.fromEntries(bySource.map(([name, chosen]) => [name, asTexts(chosen)]));
}

const stateLine = (state: object): string => `${JSON.stringify({ state })}\n`;

/** The body of the route that streams the records. */
export function recordStream(title: string, open: OpenLogs): Route['body'] {
  return async function* (query: URLSearchParams, signal: AbortSignal): AsyncGenerator<string> {
    try {
      const logs = await open(choicesIn(query), signal);
      const { sources, warnings, notes } = logs;
      yield stateLine({ title, meta: metaOf(logs), sources, progress: 0 });
      let told = '';
      let isLive = false;
      for await (const batch of logs.batches) {
        if (batch.records.length) yield `${linesOf(batch).join('\n')}\n`;
        isLive ||= !!batch.isCaughtUp;
        const progress = isLive ? null : Math.floor(batch.progress * 100) / 100;
        const state = stateLine({ progress, isLive, sources, warnings, notes });
        if (state !== told) yield state;
        told = state;
      }
      yield stateLine({ progress: null, isLive: false, sources, warnings, notes });
    } catch (error) {
      yield stateLine({ progress: null, isLive: false, error: (error as Error).message });
    }
  };
}
