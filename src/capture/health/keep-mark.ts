import { consentOf } from '../../channel/consent-state.js';
import type { Spool } from '../../loggers/spool.js';
import { attempt } from '../../platform/attempt.js';
import { inMarks, keysOf } from '../../protocol/marks.js';
import { holdLock, whenAborted } from './hold-lock.js';
import { listenToEngine } from './listen-to-engine.js';
import { helloKeyOf, type Mark, nameOfMark, takeMark } from './mark.js';
import { factSources, isSameList } from './page-facts.js';

const RENEW_INTERVAL_MS = 10_000;

/** One stretch of a page's life: from its load, or its return, until it leaves or is frozen. */
export interface Life {
  spool: Spool;
  /** The id of its mark. */
  id: string;
  marks: IDBDatabase;
  /** Aborted at its end. */
  signal: AbortSignal;
}

/** Keeps the page's mark stored and its lock held, and says goodbye when the life ends. */
export function keepMark(life: Life): Promise<void> {
  const { spool, id, marks, signal } = life;
  let mark: Mark | undefined;
  let madeFrom: unknown[] = [];
  let timer: ReturnType<typeof setTimeout> | undefined;

  const sources = (): unknown[] => [...factSources(spool), document.hidden];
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
  function sayHello(): void {
    localStorage.setItem(helloKeyOf(spool), id);
    localStorage.removeItem(helloKeyOf(spool));
  }

  /** In two ways, since a page that is closing may lose either. */
  function sayGoodbye(): void {
    clearTimeout(timer);
    attempt(() => localStorage.setItem(nameOfMark(spool, id), 'goodbye'));
    remove().catch(() => {});
  }

  // The lock comes first, since a mark whose lock is free is a dead page's.
  return holdLock(nameOfMark(spool, id), signal, async () => {
    const { navigation } = globalThis as { navigation?: EventTarget };
    signal.addEventListener('abort', sayGoodbye);
    document.addEventListener('visibilitychange', renewIfChanged, { signal });
    navigation?.addEventListener?.('currententrychange', renewIfChanged, { signal });
    listenToEngine(life, renewIfChanged);
    await renew();
    attempt(sayHello);
    await whenAborted(signal);
  });
}
