import { expose, wrap } from 'comlink';
import { createUnpacker } from '../protocol/hand-over.js';
import type { Host } from '../protocol/messages.js';
import { createEngine } from './engine.js';
import { serveRelay } from './shipping/relay.js';

function serve(storageName: string): void {
  const ask = wrap<Host>(self as never) as Host;
  const host: Host = async (message) =>
    message.type === 'headers' ? ask(message) : postMessage(message);
  const engine = createEngine(host, storageName);
  const unpack = createUnpacker();

  // One-way messages are lists, and Comlink's are not.
  addEventListener('message', (event) => {
    if (!Array.isArray(event.data)) return;
    event.stopImmediatePropagation();
    const [method, argument] = event.data;
    if (method === 'append') engine.append(unpack(argument));
    else engine.confirm();
  });
  expose(engine);
  void host({ type: 'ready' });
}

// Anywhere else, this would answer any window that posts a message.
if ('DedicatedWorkerGlobalScope' in globalThis) {
  // The page's first message is the name of the database.
  addEventListener('message', ({ data }) => serve(data), { once: true });
} else if ('SharedWorkerGlobalScope' in globalThis) {
  addEventListener('connect', (event) => (event as MessageEvent).ports.forEach(serveRelay));
}
