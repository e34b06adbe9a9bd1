import { attempt } from '../../platform/attempt.js';
import { backgroundTimer } from '../../platform/background-timer.js';
import type { LogSpec, LoneRecord } from '../../protocol/messages.js';
import type { RelayMessage } from '../../protocol/shipping.js';
import type { Chunk } from '../../record/chunk.js';
import type { Connection } from '../connection/contract.js';
import { isForeign } from '../connection/create-worker.js';
import { headersNow, type LogHandle } from '../log-handle.js';
import { noteLateRelay } from './late-relay.js';
import { RecentChunks } from './recent-chunks.js';
import { openRelay } from './relay-port.js';
import {
  linesToSend,
  prepareRequest,
  sendRequest,
  type SizedRequest,
  type Target,
} from './send-lines.js';

/** Half of the 64 KiB that all of a page's `keepalive` requests share, the app's included. */
const MAX_KEEPALIVE_BYTES = 32_768;

/** Sends the newest unshipped records from the page as it goes, since many visitors never return. */
export interface Parting {
  /** Starts the relay in a task of its own, once the page's worker has shown that its file loads. */
  prepare(): void;
  /** Keeps a batch's records of one log, in case they are not shipped when the page goes. */
  remember(log: LogSpec, batch: number, content: Chunk | LoneRecord): void;
  /** The server has the log's records up to that batch. */
  shipped(log: string, batch: number): void;
  forget(): void;
  /** Resolves when the answers are noted, or the relay has taken that over. */
  send(logs: readonly LogHandle[], isCached: boolean): Promise<unknown>;
}

/** A request with as many of the newest lines as fit. */
function fit(target: Target, lines: string[], mayGzip: boolean, roomBytes: number): SizedRequest[] {
  for (let rest = lines; rest.length; rest = rest.slice(Math.ceil(rest.length / 3))) {
    const request = prepareRequest(target, rest, { mayGzip, keepalive: true });
    if (request.bytes <= roomBytes) return [request];
  }
  return [];
}

function requestsFor(log: LogHandle, recent: RecentChunks, roomBytes: number): SizedRequest[] {
  const { rules, ship: spec } = log.spec;
  if (spec?.format !== 'ndjson') return [];
  const lines = linesToSend(spec, recent.of(rules.file));
  const headers = lines.length && headersNow(log);
  if (!headers) return [];
  const target = { log: rules.file, spec, headers };
  const mayGzip = spec.compress && log.takesGzip !== false;
  const isGzipInDoubt = mayGzip && !log.takesGzip && isForeign(spec.url);
  if (!isGzipInDoubt) return fit(target, lines, mayGzip, roomBytes);

  // The preflight may refuse `Content-Encoding`, so only what doesn't fit otherwise depends on it.
  const fitsPlain = lines.join('').length < roomBytes;
  const [newest] = fit(target, lines, false, fitsPlain ? roomBytes : roomBytes / 2);
  if (!newest) return fit(target, lines, true, roomBytes);
  const older = lines.slice(0, -newest.receipt.ids.length);
  return [...fit(target, older, true, roomBytes - newest.bytes), newest];
}

export function createParting(connection: Connection, database: string): Parting {
  const recent = new RecentChunks();
  let bytesUnderWay = 0;
  let isRelayAskedFor = false;
  let relay: MessagePort | undefined;

  function startRelay(): void {
    const workerFile = connection.workerFile();
    if (!workerFile || isRelayAskedFor) return;
    isRelayAskedFor = true;
    openRelay(workerFile, (port) => {
      relay = port;
    });
  }

  /** A page that is only hidden lives to hear the answer. */
  async function sendFromPage(request: SizedRequest): Promise<void> {
    const isTaken = await sendRequest(request);
    bytesUnderWay -= request.bytes;
    if (isTaken) connection.tell((engine) => engine.acknowledge(request.receipt));
  }

  const forget = (): void => recent.keep(() => false);

  return {
    prepare: () => void backgroundTimer(startRelay, 0),
    remember({ rules, ship, consent }, batch, content) {
      if (ship?.format === 'ndjson' && !consent) recent.add({ log: rules.file, batch, content });
    },
    shipped(name, through) {
      recent.keep(({ log, batch }) => log !== name || batch > through);
    },
    forget,
    async send(logs, isCached) {
      const requests: SizedRequest[] = [];
      for (const log of logs) {
        const own = attempt(() => requestsFor(log, recent, MAX_KEEPALIVE_BYTES - bytesUnderWay));
        for (const request of own ?? []) {
          requests.push(request);
          bytesUnderWay += request.bytes;
        }
      }
      forget();
      if (!relay || !requests.length) return Promise.allSettled(requests.map(sendFromPage));
      bytesUnderWay -= requests.reduce((sum, { bytes }) => sum + bytes, 0);
      relay.postMessage({ database, requests, isCached } satisfies RelayMessage);
      if (isCached) noteLateRelay(database);
    },
  };
}
