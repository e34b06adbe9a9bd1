// What a dedicated worker throws is told twice: in the worker with its stack, and then in the page,
// which knows the session and the user, without it. So the page asks the worker for the error and
// logs it. They speak by a channel of their own, which the app's handlers don't hear.
import { currentContext, withContext } from '../../loggers/context.js';
import { type Spool, storageNameOf } from '../../loggers/spool.js';
import { defer } from '../../platform/defer.js';
import { maskThrown } from '../urls.js';

/** The worker may not capture errors, and then never answers. */
const PAGE_WAITS_MS = 500;
/** The page may have handled the error, and then never asks. */
const WORKER_WAITS_MS = 2000;

/** The page's question has only the place, and the worker's answer the error too. */
type Message = [place: string, error?: unknown];

/** Gives a function that calls `log` with what was thrown, unless the other side logs it. */
export function joinWorkerErrors(
  spool: Spool,
): (event: ErrorEvent, log: (thrown: unknown) => void) => void {
  const waiting = new Set<{ place: string; receive(error: unknown): void }>();
  let channel: BroadcastChannel | undefined;

  function openChannel(): BroadcastChannel {
    const opened = new BroadcastChannel(`${storageNameOf(spool)}#worker-errors`);
    opened.onmessage = ({ data: [place, error] }: MessageEvent<Message>) =>
      [...waiting].find((entry) => entry.place === place)?.receive(error);
    return opened;
  }

  return ({ error, filename, lineno, colno }, log) => {
    const isWorker = 'DedicatedWorkerGlobalScope' in globalThis;
    const asks = error == null;
    if (!lineno || !(asks || isWorker)) return log(error);

    const context = currentContext(spool);
    const place = [filename, lineno, colno].join();
    const thrown = maskThrown(spool, error, true);
    const entry = { place, receive };
    const cancel = defer(() => logAndEnd(thrown), asks ? PAGE_WAITS_MS : WORKER_WAITS_MS);

    function end(): void {
      cancel();
      waiting.delete(entry);
      if (waiting.size) return;
      // A message to an open channel would evict the page from the back/forward cache.
      channel?.close();
      channel = undefined;
    }

    function logAndEnd(found: unknown): void {
      withContext(spool, context, () => log(found));
      end();
    }

    function receive(answer: unknown): void {
      if (asks && answer !== undefined) logAndEnd(answer);
      if (asks || answer !== undefined) return;
      channel?.postMessage([place, thrown]);
      end();
    }

    waiting.add(entry);
    channel ??= openChannel();
    if (asks) channel.postMessage([place]);
  };
}
