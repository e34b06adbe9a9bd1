import type { Entry } from './entry.js';

/** Keeps proxies from closing a quiet stream. */
const HEARTBEAT_MS = 15_000;
/** A reader that is this far behind is let go, so that it can't fill the collector's memory. */
const MAX_WAITING_CHARS = 32_000_000;

interface Reader {
  session: string | undefined;
  waiting: string;
  wake(): void;
}

/** Hands new records to those who watch. */
export class LiveTail {
  readonly readers = new Set<Reader>();
  private closed = false;

  publish(entries: readonly Entry[]): void {
    for (const reader of this.readers) {
      if (reader.waiting.length > MAX_WAITING_CHARS) {
        this.readers.delete(reader);
        continue;
      }
      const wanted = entries.filter(({ session }) => (reader.session ?? session) === session);
      if (!wanted.length) continue;
      // Joined into a new string, since each line is a slice that keeps its whole body alive.
      reader.waiting += [...wanted.map(({ line }) => line), ''].join('\n');
      reader.wake();
    }
  }

  /** NDJSON of the records from now on, with blank lines as heartbeats. */
  follow(session: string | undefined, signal: AbortSignal): AsyncIterable<string> {
    const reader: Reader = { session, waiting: '\n', wake() {} };
    if (!this.closed) this.readers.add(reader);
    signal.addEventListener('abort', () => this.dismiss(reader));
    return this.read(reader);
  }

  close(): void {
    this.closed = true;
    for (const reader of this.readers) this.dismiss(reader);
  }

  private dismiss(reader: Reader): void {
    this.readers.delete(reader);
    reader.wake();
  }

  private async *read(reader: Reader): AsyncGenerator<string> {
    while (reader.waiting || this.readers.has(reader)) {
      if (!reader.waiting) {
        let timer: NodeJS.Timeout | undefined;
        await new Promise<void>((resolve) => {
          reader.wake = resolve;
          timer = setTimeout(resolve, HEARTBEAT_MS).unref();
        });
        clearTimeout(timer);
      }
      const text = reader.waiting || '\n';
      reader.waiting = '';
      yield text;
    }
  }
}
