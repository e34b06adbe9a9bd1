// `logspool view` reads the files, and streams their records to this page.
import { streamBytes } from '../../reading/files/bytes.js';
import { readLines } from '../../reading/files/lines.js';
import { asRecord } from '../../reading/files/to-record.js';
import { isObject, parseObject } from '../../reading/json-values.js';
import type { Feed, MapFile, Source, SourceState } from '../../reading/view/source.js';
import { breather, pour, TABLE_FULL } from './pour.js';

const NO_ANSWER = '“logspool view” does not answer. Is it still running?';

/** A line `{"state":{…}}` among the records. A `progress` of null ends the first reading. */
interface ServedState extends Omit<Partial<SourceState>, 'progress'> {
  progress?: number | null;
  error?: string;
}

function takeState(feed: Feed, { error, progress, ...rest }: ServedState): void {
  if (error) throw new Error(error);
  feed.update(progress === undefined ? rest : { ...rest, progress: progress ?? undefined });
}

async function readStream(body: ReadableStream<Uint8Array>, feed: Feed): Promise<void> {
  const told: ServedState = {};
  const breathe = breather(() => {});
  try {
    for await (const lines of readLines(streamBytes(body))) {
      let hasRoom = true;
      for (const line of lines) {
        const fields = parseObject(line);
        const record = fields && asRecord(fields);
        if (record) hasRoom = pour(feed, [record], [line]);
        else if (isObject(fields?.state)) takeState(feed, Object.assign(told, fields.state));
      }
      if (!hasRoom) {
        const warnings = [...(told.warnings ?? []), TABLE_FULL];
        return feed.update({ progress: undefined, isLive: false, warnings });
      }
      feed.update();
      await breathe();
    }
    feed.update({ progress: undefined, isOffline: told.isLive });
  } catch (error) {
    if (told.error) throw error;
    const warnings = [...(told.warnings ?? []), NO_ANSWER];
    feed.update({ progress: undefined, isOffline: true, warnings });
  }
}

/** What the `logspool view` that served this page reads. */
export function servedSource(): Source {
  let maps: Promise<MapFile[]> | undefined;
  return {
    title: 'logspool view',
    emptyHint: 'No record has been written yet.',
    async read(feed) {
      const query = new URLSearchParams({ choices: JSON.stringify(feed.settings) });
      const reading = new AbortController();
      feed.signal.addEventListener('abort', () => reading.abort());
      const response = await fetch(`records?${query}`, { signal: reading.signal }).catch(() => {});
      if (!response?.ok || !response.body) throw new Error(NO_ANSWER);
      await readStream(response.body, feed).finally(() => reading.abort());
    },
    mapsFor() {
      maps ??= fetch('maps').then((response) => response.json());
      return maps;
    },
  };
}
