import { jsonLayout } from '../layouts/json-layout.js';
import {
  type Appender,
  appenderBase,
  type AppenderOptions,
  type Owner,
} from '../loggers/appender.js';
import { countDrops } from '../loggers/drops.js';
import { spoolOf } from '../loggers/spool.js';
import { reportProblem } from '../loggers/report-problem.js';
import { invalid } from '../options/check.js';
import { outsideZone } from '../platform/outside-zone.js';
import type { Layout } from '../record/layout.js';
import { NOTICE_LOGGER } from '../record/notice.js';

/** Takes text. A function may return a promise, which `flush` waits for. */
export type WriterTarget = ((text: string) => unknown) | WritableStream<string>;

/** The options of `writerAppender`. */
export interface WriterAppenderOptions extends AppenderOptions {
  /** The default is `jsonLayout()`. */
  layout?: Layout;
}

/** Past this much unfinished writing, records are dropped and counted. */
const MAX_PENDING_CHARS = 4_000_000;

/** The lock is only held for the call, so that the stream's owner can close it. Writes stay queued. */
function writeToStream(stream: WritableStream<string>, text: string): Promise<void> {
  const writer = stream.getWriter();
  const written = writer.write(text);
  writer.releaseLock();
  return written;
}

/** Gives each formatted record to a function or a stream. It never closes the stream. */
export function writerAppender(
  target: WriterTarget,
  options: WriterAppenderOptions = {},
): Appender {
  const base = appenderBase('writerAppender', options, 'layout');
  if (typeof target !== 'function' && !target?.getWriter) {
    invalid('the target of writerAppender', target, 'a function or a WritableStream');
  }
  const { layout = jsonLayout() } = options;
  const pending = new Set<Promise<unknown>>();
  let pendingChars = 0;
  let owner: Owner | undefined;
  let failure: { error: unknown } | undefined;

  function write(text: string | undefined, isRecord?: boolean): void {
    if (text) outsideZone(() => startWriting(text, isRecord));
  }

  function startWriting(text: string, isRecord: boolean | undefined): void {
    const result = typeof target === 'function' ? target(text) : writeToStream(target, text);
    if (!(result as Promise<unknown> | undefined)?.then) return;
    pendingChars += text.length;
    const done = Promise.resolve(result)
      .catch((error: unknown) => {
        // A stream that has failed stays so. From now on `append` throws, which a fallback can see.
        if (typeof target !== 'function') failure = { error };
        reportProblem(spoolOf(owner), 'a writer failed', error);
        if (isRecord) countDrops(spoolOf(owner), 'writer failed');
      })
      .finally(() => {
        pendingChars -= text.length;
        pending.delete(done);
      });
    pending.add(done);
  }

  return {
    ...base,
    open(openedFor) {
      owner = openedFor;
      write(layout.header?.());
    },
    append(event) {
      if (failure) throw failure.error;
      // A lost notice is not counted, or each would cause the next.
      const isRecord = event.logger !== NOTICE_LOGGER;
      if (pendingChars < MAX_PENDING_CHARS) write(layout(event), isRecord);
      else if (isRecord) countDrops(spoolOf(owner), 'slow writer');
    },
    flush: () => Promise.all(pending),
    close: () => write(layout.footer?.()),
  };
}
