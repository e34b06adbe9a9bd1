import { createSender } from '../../protocol/hand-over.js';
import type { Engine, Host, OneWay, WorkerMessage } from '../../protocol/messages.js';

/** What an engine is started with. */
export interface Launch {
  /** The name of its database. */
  storageName: string;
  host: Host;
  /** Aborted when the engine is given up. */
  signal: AbortSignal;
  /** Tells the connection that the worker has thrown, or could not be loaded. */
  fail(cause: unknown): void;
}

/** An engine in a worker. It takes one-way messages, and request.ts gets answers from it. */
export interface RemoteEngine extends OneWay, Pick<Engine, 'close'> {
  worker: Worker;
}

/** Resolves with the worker's engine once it listens. */
export function remoteEngine(worker: Worker, launch: Launch): Promise<RemoteEngine> {
  const { storageName, host, signal, fail } = launch;
  const post = (message: unknown): void => worker.postMessage(message);
  let onAlive: (engine: RemoteEngine) => void;
  let onClosed: () => void;

  const engine: RemoteEngine = {
    ...createSender(post),
    worker,
    close: () =>
      new Promise((resolve) => {
        onClosed = resolve;
        post(['close']);
      }),
  };

  function hear(message: WorkerMessage): void {
    if (message.type === 'closed') return onClosed();
    if (message.type === 'alive') onAlive(engine);
    const answer = host(message);
    if (!('question' in message)) return;
    answer.then(
      (headers) => post(['answer', message.question, headers]),
      (error) => post(['answer', message.question, undefined, `${error?.message ?? error}`]),
    );
  }

  signal.addEventListener('abort', () => worker.terminate());
  worker.addEventListener('error', (event) => {
    event.preventDefault();
    fail(event.message);
  });
  worker.addEventListener('message', (event) => {
    // One-way messages are lists, and Comlink's are not.
    if (!Array.isArray(event.data)) return;
    event.stopImmediatePropagation();
    for (const message of event.data) hear(message);
  });
  post(storageName);
  return new Promise((resolve) => {
    onAlive = resolve;
  });
}
