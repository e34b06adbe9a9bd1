import { expose, wrap } from 'comlink';
import { createReceiver } from '../protocol/hand-over.js';
import type { Host, HostMessage } from '../protocol/messages.js';
import { createEngine } from './engine.js';
import { serveRelay } from './shipping/relay.js';

function createHost(): Host {
  const ask = wrap<Host>(self as never) as Host;
  const news: HostMessage[] = [];
  return async (message) => {
    if (message.type === 'headers') return ask(message);
    // What is said in one task wakes the page once.
    if (!news.length) queueMicrotask(() => postMessage(news.splice(0)));
    news.push(message);
  };
}

function serve(storageName: string): void {
  const host = createHost();
  const engine = createEngine(host, storageName);
  const receive = createReceiver(engine);
  // One-way messages are lists, and Comlink's are not.
  addEventListener('message', (event) => {
    if (!Array.isArray(event.data)) return;
    event.stopImmediatePropagation();
    receive(event.data as never[]);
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
