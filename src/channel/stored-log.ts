import type { Layout } from '../loggers/appender.js';
import type { Source } from '../record/chunk.js';
import type { LogEvent } from '../record/event.js';
import type { RollingRules } from '../rolling/contract.js';
import type { Command } from '../protocol/messages.js';
import { openChannel } from './channel.js';
import type { Channel, LogHandle } from './contract.js';
import { isBrowser } from './is-browser.js';
import { type ShipOptions, toShipSpec } from './ship-options.js';

/** The page's handle on one log in the store. Calls take effect in the order they are made. */
export interface StoredLog {
  /** Starts the worker if need be, makes sure of an active file and ships any backlog. */
  open(): void;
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
  let source: Source | undefined;
  let session: string | undefined;
  /** By logger, a source for each level. */
  const sources = new Map<string, Source[]>();

  function sourceOf({ writer, session: ownSession, logger, level }: LogEvent): Source {
    if (session !== (session = ownSession)) sources.clear();
    const known = sources.get(logger) ?? sources.set(logger, []).get(logger)!;
    for (const other of known) if (other[3] === level.name) return other;
    return (known[known.length] = [
      writer,
      session,
      logger,
      level.name,
      level.value,
      !!layout.wireFormat,
    ]);
  }

  return {
    open() {
      if (isBrowser()) (channel = openChannel()).open(handle);
    },
    write(event) {
      const isAlike =
        source?.[2] === event.logger &&
        source[3] === event.level.name &&
        source[1] === event.session;
      if (!isAlike) source = sourceOf(event);
      channel?.outbox.write(handle, source!, event, layout.brief?.(event) ?? `${layout(event)}`);
    },
    command(command) {
      channel?.outbox.command(handle, command);
    },
    close() {
      if (layout.footer) channel?.outbox.command(handle, 'footer');
      handle.closed = true;
      channel = undefined;
    },
  };
}
