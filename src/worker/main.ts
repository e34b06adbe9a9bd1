import { expose } from 'comlink';
import { createReceiver } from '../protocol/hand-over.js';
import { createEngine } from './engine.js';
import { createRemoteHost } from './remote-host.js';

function serve(storageName: string): void {
  const { host, tell, answer } = createRemoteHost();
  const engine = createEngine(host, storageName);
  const close = (): unknown => engine.close().finally(() => tell({ type: 'closed' }));
  const receive = createReceiver(engine, { answer, close });
  // One-way messages are lists, and Comlink's are not.
  addEventListener('message', (event) => {
    if (!Array.isArray(event.data)) return;
    event.stopImmediatePropagation();
    receive(event.data as never[]);
  });
  expose(engine);
  engine.ping();
}

// Anywhere else, this would answer any window that posts a message.
if ('DedicatedWorkerGlobalScope' in globalThis) {
  // The page's first message is the name of the database.
  addEventListener('message', ({ data }) => serve(data), { once: true });
}
