import { jsonLayout } from '../layouts/json-layout.js';
import { type Appender, appenderBase, type AppenderOptions } from '../loggers/appender.js';
import { checkCount } from '../options/check.js';
import type { Layout } from '../record/layout.js';
import type { LogRecord } from '../record/record.js';

/** The options of `memoryAppender`. */
export interface MemoryAppenderOptions extends AppenderOptions {
  /** How many records are kept, the newest ones. The default is 1,000. */
  capacity?: number;
  /** Formats `lines()`. The default is `jsonLayout()`. */
  layout?: Layout;
}

/** A ring of the latest records. Both lists are oldest first. */
export interface MemoryAppender extends Appender {
  records(): LogRecord[];
  /** Each record as the layout wrote it. */
  lines(): string[];
  clear(): void;
}

/** Keeps the latest records in memory. It works in Node too, for tests that assert on logs. */
export function memoryAppender(options: MemoryAppenderOptions = {}): MemoryAppender {
  const base = appenderBase('memoryAppender', options, 'capacity layout');
  const { capacity = 1000, layout } = options;
  checkCount('capacity', capacity, 1);
  const toJson = jsonLayout();
  let ring: { json: string; line: string }[] = [];
  let next = 0;
  const inOrder = (): typeof ring => [...ring.slice(next), ...ring.slice(0, next)];
  return {
    ...base,
    append(event) {
      const json = toJson(event);
      const line = layout?.(event) ?? json;
      ring[next] = { json, line };
      next = (next + 1) % capacity;
    },
    records: () => inOrder().map(({ json }) => JSON.parse(json) as LogRecord),
    lines: () => inOrder().map(({ line }) => line),
    clear() {
      ring = [];
      next = 0;
    },
  };
}
