import type { Spool } from '../loggers/spool.js';
import { backgroundTimer } from '../platform/background-timer.js';
import { now } from '../platform/now.js';
import type { Command } from '../protocol/messages.js';
import type { LogEvent } from '../record/event.js';
import type { Layout } from '../record/layout.js';
import { isSourceOf, type Source, sourceOf } from '../record/source.js';
import type { RollingRules } from '../rolling/contract.js';
import { openChannel } from './channel.js';
import { type Channel, openWaitingLogs } from './contract.js';
import { isBrowser } from './is-browser.js';
import { resumeKeptReports } from './kept-reports/resume-kept-reports.js';
import type { LogHandle } from './log-handle.js';
import { type ShipOptions, toShipSpec } from './ship-options.js';

/** The page's handle on one log in the store. Calls take effect in the order they are made. */
export interface StoredLog {
  /** Starts the worker if need be, makes sure of an active file and ships any backlog. */
  open(spool: Spool): void;
  /** Formats the event and queues it. Throws what the layout throws. */
  write(event: LogEvent): void;
  command(command: Command): void;
  /** Writes the layout's footer. What is queued is still committed and shipped. */
  close(): void;
}

/** Checks `ship`, and does nothing else until `open`. Where there is no browser it never does. */
export function storedLog(rules: RollingRules, layout: Layout, ship?: ShipOptions): StoredLog {
  const handle: LogHandle = {
    spec: { rules, ship: ship === undefined ? ship : toShipSpec(ship) },
    layout,
    ship,
  };
  let channel: Channel | undefined;
  /** The instance that it has been opened for, until it has joined that one's channel. */
  let waitsIn: Spool | undefined;
  let source: Source | undefined;
  /** By logger, a source for each level. They serve while the session and `app` stay the same. */
  const sources = new Map<string, Source[]>();

  function findSource(event: LogEvent): Source {
    if (source?.session !== event.session || source.appJson !== event.appJson) sources.clear();
    const known = sources.get(event.logger) ?? [];
    const found = known.find((other) => isSourceOf(other, event));
    if (found) return found;
    const added = sourceOf(event, !!layout.wireFormat);
    sources.set(event.logger, [...known, added]);
    return added;
  }

  function join(spool: Spool, openedAt: number): void {
    waitsIn = undefined;
    channel = openChannel(spool);
    channel.open(handle, openedAt);
    const target = { url: handle.spec.ship?.url, headers: ship?.headers };
    channel.connection.tell(() => resumeKeptReports(spool, target));
  }

  function readyChannel(): Channel | undefined {
    if (waitsIn) openWaitingLogs(waitsIn);
    return channel;
  }

  return {
    open(spool) {
      if (!isBrowser()) return;
      const openedAt = now();
      if (spool.channel) return join(spool, openedAt);
      // Starting the worker costs more than the rest of `configure`, and can wait for the first
      // record or the next task.
      waitsIn = spool;
      spool.waitingLogs ??= [];
      spool.waitingLogs.push(() => join(spool, openedAt));
      backgroundTimer(() => openWaitingLogs(spool), 0);
    },
    write(event) {
      if (!source || !isSourceOf(source, event)) source = findSource(event);
      const text = layout.brief?.(event) ?? `${layout(event)}`;
      (channel ?? readyChannel())?.outbox.write(handle, source, event, text);
    },
    command(command) {
      readyChannel()?.outbox.command(handle, command);
    },
    close() {
      if (layout.footer) readyChannel()?.outbox.command(handle, 'footer');
      readyChannel()?.release(handle);
      channel = undefined;
    },
  };
}
