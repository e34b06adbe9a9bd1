import { currentContext, withContext } from '../../loggers/context.js';
import { attempt } from '../../platform/attempt.js';
import { listen } from '../../platform/listen.js';
import { now } from '../../platform/now.js';
import { foldRepeats, type Occurrence } from '../fold-repeats.js';
import type { Hooks } from '../install.js';
import { maskUrl, shortUrl } from '../urls.js';
import type { Settle } from './watch-cancels.js';

/** Done, going away, and no code given. */
const NORMAL_CLOSE_CODES = [1000, 1001, 1005];

type Socket = WebSocket | EventSource;

/** Logs each WebSocket and EventSource that fails or closes abnormally. No message is read. */
export function watchSockets(
  hooks: Hooks,
  startRequest: (url: string) => Settle | undefined,
): void {
  const { spool, log, signal, wrap } = hooks;
  // Clients reconnect, and so fail again and again.
  const folder = foldRepeats(spool, log);
  const connections = new WeakMap<Socket, Settle | undefined>();
  signal.addEventListener('abort', folder.reset);

  function end(socket: Socket, logFailure?: () => void): void {
    connections.get(socket)?.(!!logFailure, (wasCancelled) => wasCancelled || logFailure?.());
    connections.delete(socket);
  }

  function follow(name: string, socket: Socket): void {
    let isOpen = false;

    function onEnd({ code, reason }: Partial<CloseEvent>): void {
      if (!connections.has(socket)) return;
      const url = maskUrl(spool, socket.url);
      const failure = isOpen ? 'disconnected' : 'failed';
      const message = `${name} ${shortUrl(url)} ${failure}`;
      const data = { type: name.toLowerCase(), url, failure, code, reason: reason || undefined };
      const occurrence: Occurrence = { level: isOpen ? 'warn' : 'error', message, data };
      const isNormal = signal.aborted || NORMAL_CLOSE_CODES.includes(code ?? 0);
      const add = (): void => folder.add(message + code, occurrence);
      // A connection may outlast many users, and its loss belongs to the present one.
      const context = { ...currentContext(spool), time: now() };
      const logFailure = isOpen ? () => withContext(spool, context, add) : add;
      end(socket, isNormal ? undefined : logFailure);
      isOpen = false;
      // An EventSource tries again by itself.
      if (socket.readyState === socket.CONNECTING)
        connections.set(socket, startRequest(socket.url));
    }

    const onOpen = (): void => {
      isOpen = true;
    };
    connections.set(socket, startRequest(socket.url));
    listen('open', onOpen, { target: socket });
    listen(name === 'WebSocket' ? 'close' : 'error', onEnd, { target: socket });
  }

  for (const name of ['WebSocket', 'EventSource'] as const) {
    wrap(globalThis[name]?.prototype, 'close', {
      apply(close, socket: Socket, args) {
        // What the app closes has not failed, even if it was still connecting.
        end(socket);
        return Reflect.apply(close, socket, args);
      },
    });
    wrap(globalThis, name, {
      construct(...call) {
        const socket = Reflect.construct(...call) as Socket;
        attempt(() => follow(name, socket));
        return socket;
      },
    });
  }
}
