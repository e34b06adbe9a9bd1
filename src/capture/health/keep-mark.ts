import { consentOf } from '../../channel/consent-state.js';
import type { Spool } from '../../loggers/spool.js';
import { afterTask } from '../../platform/after-task.js';
import { attempt } from '../../platform/attempt.js';
import { listen } from '../../platform/listen.js';
import { inMarks, keysOf } from '../../protocol/marks.js';
import { onPageChange } from '../page-history.js';
import { holdLock, whenAborted } from './hold-lock.js';
import { listenToEngine } from './listen-to-engine.js';
import { announcementKeyOf, type Mark, nameOfMark, takeMark } from './mark.js';
import { factSources, isSameList } from './page-facts.js';

const RENEW_INTERVAL_MS = 10_000;

/** The time from a page's load, or its return, until it leaves or is frozen. */
export interface PageRun {
  spool: Spool;
  /** The id of its mark. */
  id: string;
  marks: IDBDatabase;
  /** Aborted at its end. */
  signal: AbortSignal;
}

/** Keeps the page's mark stored and its lock held, and notes a clean exit when the run ends. */
export function keepMark(run: PageRun): Promise<void> {
  const { spool, id, marks, signal } = run;
  let mark: Mark | undefined;
  let madeFrom: unknown[] = [];
  let timer: ReturnType<typeof setTimeout> | undefined;

  const sources = (): unknown[] => [...factSources(spool), document.hidden, consentOf(spool)];
  const remove = (): Promise<unknown> => inMarks(marks, (store) => store.delete(keysOf(id)));

  async function renew(): Promise<void> {
    clearTimeout(timer);
    if (signal.aborted) return;
    if (!document.hidden) timer = setTimeout(renew, RENEW_INTERVAL_MS);
    madeFrom = sources();
    mark = takeMark(spool, id, mark);
    const mayStore = consentOf(spool) !== 'none';
    await (mayStore ? inMarks(marks, (store) => store.put(mark, id)) : remove()).catch(() => {});
  }

  function renewIfChanged(): void {
    if (!isSameList(sources(), madeFrom)) void renew();
  }

  /** Other tabs begin to wait for this page's lock. */
  function announce(): void {
    localStorage.setItem(announcementKeyOf(spool), id);
    localStorage.removeItem(announcementKeyOf(spool));
  }

  /** In two ways, since a page that is closing may lose either. */
  function noteCleanExit(): void {
    clearTimeout(timer);
    attempt(() => localStorage.setItem(nameOfMark(spool, id), 'exited'));
    remove().catch(() => {});
  }

  // The lock comes first, since a mark whose lock is free is a dead page's.
  return holdLock(nameOfMark(spool, id), signal, async () => {
    signal.addEventListener('abort', noteCleanExit);
    document.addEventListener('visibilitychange', renewIfChanged, { signal });
    // Another tab may withdraw the consent, and a hidden page has no timer to find that out.
    listen('storage', renewIfChanged, { signal });
    onPageChange(run, () => afterTask(renewIfChanged));
    listenToEngine(run, renewIfChanged);
    await renew();
    attempt(announce);
    await whenAborted(signal);
  });
}
