import { type Spool, storageNameOf } from '../loggers/spool.js';
import { listen } from '../platform/listen.js';
import { now } from '../platform/now.js';
import { outsideZone } from '../platform/outside-zone.js';
import type { LogSpec } from '../protocol/messages.js';
import type {
  Consent,
  ConsentChoice,
  HeaderValues,
  Order,
  ShippingMessage,
  ShippingSettings,
} from '../protocol/shipping.js';
import type { Connection } from './connection/contract.js';
import { choiceOf, consentKey, keepChoice } from './consent-state.js';
import { lateRelayTime } from './exit/late-relay.js';
import { createParting, type Parting } from './exit/parting.js';
import { askHeaders, type LogHandle } from './log-handle.js';
import { plainHeaders } from './plain-headers.js';

/** What the page's part in shipping needs from the channel around it. */
export interface PageShippingHooks {
  connection: Connection;
  /** Aborted when the channel closes. */
  signal: AbortSignal;
  roll(log: LogHandle): void;
  /** Ends the batch that is being written. */
  seal(): void;
  /** Gives a running engine new settings at once. One that starts later gets them anyway. */
  sendSettings(): void;
}

/** The page's part in shipping: which logs ship, their headers, orders and the parting request. */
export interface PageShipping {
  open(log: LogHandle): void;
  /** The log has been closed. The engine gets new settings when the task ends. */
  closed(log: LogHandle): void;
  /** Its part of the settings, for an engine that is running. */
  settings(): ShippingSettings & { logs: LogSpec[] };
  hear(message: ShippingMessage): Promise<HeaderValues | void>;
  /** Gets all records in their order. This is on the path of every one. */
  remember: Parting['remember'];
  /** The page may end now. Resolves when its parting request has been answered. */
  leave(isCached: boolean): Promise<unknown>;
  /** Runs `action`, in which logs that are closed go on being shipped. */
  keepingLogs(action: () => void): void;
  /** Records have been deleted, so none may be sent from the page's own copy. */
  forgetRecent(): void;
  /** The user's choice may have changed. */
  followConsent(): void;
}

export function createPageShipping(spool: Spool, hooks: PageShippingHooks): PageShipping {
  const { connection, signal } = hooks;
  /** By file. A route that has closed for being idle stays here, so that it is still shipped. */
  const logs = new Map<string, LogHandle>();
  const parting = createParting(connection, storageNameOf(spool));
  let consent: Consent = 'ship';
  /** The user's last choice. It is first read after `configure`, which localStorage would hold up. */
  let choice: ConsentChoice | undefined;
  let hasReadChoice = false;

  const allowedLogs = (): LogHandle[] => (consent === 'ship' ? [...logs.values()] : []);

  /** Every batch says under what choice it was logged, however early or late it reaches the store. */
  function markConsent(log: LogHandle): void {
    // Until the first reading no batch has left the page, so those that wait are marked too.
    const spec = hasReadChoice ? { ...log.spec } : log.spec;
    log.spec = Object.assign(spec, { choice, consent: consent === 'ship' ? undefined : consent });
  }

  /** Says whether there is a new choice. */
  function readConsent(): boolean {
    const latest = choiceOf(spool);
    const isNew = !!latest && latest.time !== choice?.time;
    if (isNew) {
      if (hasReadChoice) hooks.seal();
      if (latest.consent !== consent) parting.forget();
      choice = latest;
      consent = latest.consent;
      logs.forEach(markConsent);
    }
    hasReadChoice = true;
    return isNew;
  }

  function followConsent(): void {
    if (readConsent()) hooks.sendSettings();
  }

  function dropClosedLogs(): void {
    const closed = [...logs].filter(([, log]) => log.closed);
    for (const [name] of closed) logs.delete(name);
    hooks.sendSettings();
  }

  /** Orders are rare, so their code is loaded only by an app that takes them. */
  function takeOrders(log: LogHandle, orders: readonly Order[]): void {
    if (!log.ship?.orders) return;
    const roll = (): void => hooks.roll(log);
    void outsideZone(() =>
      import('./orders/order-desk.js')
        .then(({ deskOf }) => deskOf({ spool, connection, log, roll }).obey(orders))
        .catch(() => {}),
    );
  }

  spool.onAppendersChanged = dropClosedLogs;
  listen('pageshow', followConsent, { signal });
  listen<StorageEvent>('storage', ({ key }) => key === consentKey(spool) && followConsent(), {
    signal,
  });

  return {
    open(log) {
      // An open log takes over the closed ones that go to the same URL.
      for (const [name, { closed, spec }] of logs) {
        if (closed && (!spec.ship || spec.ship.url === log.spec.ship?.url)) logs.delete(name);
      }
      log.closed = false;
      if (choice) markConsent(log);
      logs.set(log.spec.rules.file, log);
      takeOrders(log, []);
    },
    closed(log) {
      followConsent();
      log.closed = true;
    },
    settings() {
      readConsent();
      const headers = new Map<string, HeaderValues | 'function'>();
      for (const [name, { ship }] of logs) {
        const given = ship?.headers;
        if (given)
          headers.set(name, typeof given === 'function' ? 'function' : plainHeaders(given));
      }
      const specs = allowedLogs().map(({ spec }) => spec);
      if (specs.some(({ ship }) => ship?.format === 'ndjson')) parting.prepare();
      const relayedAt = lateRelayTime(storageNameOf(spool));
      return { logs: specs, headers, choice, pageTime: now(), relayedAt };
    },
    async hear(message) {
      if (message.type === 'consent') {
        keepChoice(spool, message.choice);
        return followConsent();
      }
      const log = logs.get(message.log);
      if (message.type === 'shipped') {
        if (log) log.takesGzip = message.takesGzip;
        return parting.shipped(message.log, message.batch);
      }
      if (message.type === 'orders') return log && takeOrders(log, message.orders);
      // A request that is still under way to an earlier URL must not get this one's token.
      if (log?.spec.ship?.url === message.url) return askHeaders(log, message.refresh);
    },
    remember: parting.remember,
    leave(isCached) {
      followConsent();
      return parting.send(allowedLogs(), isCached);
    },
    keepingLogs(action) {
      spool.onAppendersChanged = undefined;
      action();
      spool.onAppendersChanged = dropClosedLogs;
    },
    forgetRecent: parting.forget,
    followConsent,
  };
}
