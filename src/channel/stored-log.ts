import type { Spool } from '../loggers/spool.js';
import type { Command } from '../protocol/messages.js';
import type { LogEvent } from '../record/event.js';
import type { Layout } from '../record/layout.js';
import { isSourceOf, type Source, sourceOf } from '../record/source.js';
import type { RollingRules } from '../rolling/contract.js';
import { type Front, frontOf } from './contract.js';
import { createFront } from './front.js';
import { isBrowser } from './is-browser.js';
import type { LogHandle } from './log-handle.js';
import { type ShipOptions, toShipSpec } from './ship-options.js';

/** The page's handle on one log in the store. Calls take effect in the order they are made. */
export interface StoredLog {
  /** Once the app has started, the engine makes sure of an active file and ships any backlog. */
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
  let front: Front | undefined;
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

  return {
    open(spool) {
      if (!isBrowser()) return;
      front = frontOf(spool) ?? createFront(spool);
      spool.front = front;
      front.open(handle);
    },
    write(event) {
      if (!source || !isSourceOf(source, event)) source = findSource(event);
      const text = layout.brief?.(event) ?? `${layout(event)}`;
      front?.outbox.write(handle, source, event, text);
    },
    command(command) {
      front?.outbox.command(handle, command);
    },
    close() {
      if (layout.footer) front?.outbox.command(handle, 'footer');
      front?.close(handle);
      front = undefined;
    },
  };
}
