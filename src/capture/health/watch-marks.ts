import { attempt } from '../../platform/attempt.js';
import { listen } from '../../platform/listen.js';
import { hangKeyOf, inMarks, keysOf } from '../../protocol/marks.js';
import { holdLock } from './hold-lock.js';
import type { Life } from './keep-mark.js';
import { lastSeenOf } from './last-seen.js';
import { helloKeyOf, type Mark, nameOfMark } from './mark.js';
import { isSameTab, reportDeath } from './report-death.js';

/** A page's lock may be free a moment before its goodbye has reached this one. */
const GOODBYE_GRACE_MS = 1000;

/** Looks into the end of a page. Its lock is held meanwhile, so only one tab reports it. */
async function examine(
  { spool, marks, signal }: Life,
  id: string,
  isWitnessed: boolean,
): Promise<void> {
  await new Promise((resolve) => setTimeout(resolve, GOODBYE_GRACE_MS));
  if (signal.aborted) return;
  const goodbyeKey = nameOfMark(spool, id);
  const mark: Mark | undefined = await inMarks(marks, (store) => store.get(id));
  if (mark && !attempt(() => localStorage.getItem(goodbyeKey))) {
    const hanging = !!(await inMarks(marks, (store) => store.get(hangKeyOf(id))));
    mark.lastSeen = await lastSeenOf(spool, mark);
    // With no configuration yet there is nowhere to report to, and a later page does it.
    if (signal.aborted || !spool.configuration) return;
    reportDeath(spool, { mark, hanging, isWitnessed });
  }
  await inMarks(marks, (store) => store.delete(keysOf(id)));
  attempt(() => localStorage.removeItem(goodbyeKey));
}

/** Waits for the end of each other page that has a mark, and reports those that said no goodbye. */
export async function watchMarks(life: Life): Promise<void> {
  const { spool, marks, signal } = life;
  const watched = new Set([life.id]);

  function watch(id: string, isAlive: boolean): void {
    if (watched.has(id)) return;
    watched.add(id);
    holdLock(nameOfMark(spool, id), signal, () => examine(life, id, isAlive)).catch(() => {});
  }

  // With no locks to show who lives, only the page before this one in its tab is known to be gone.
  const canWatch = (mark: Mark): boolean => !!navigator.locks || isSameTab(spool, mark);
  const onStorage = ({ key, newValue }: StorageEvent): void => {
    if (key === helloKeyOf(spool) && newValue && navigator.locks) watch(newValue, true);
  };
  listen('storage', onStorage, { signal });

  // A goodbye is left in localStorage even when its page has removed the mark.
  const prefix = nameOfMark(spool);
  for (const key of attempt(() => Object.keys(localStorage)) ?? []) {
    if (key.startsWith(prefix)) watch(key.slice(prefix.length), false);
  }
  const { held = [] } = (await navigator.locks?.query()) ?? {};
  const isAlive = ({ id }: Mark): boolean => held.some(({ name }) => name === prefix + id);
  for (const mark of (await inMarks(marks, (store) => store.getAll())) as Mark[]) {
    if (mark.format === 1 && canWatch(mark)) watch(mark.id, isAlive(mark));
  }
}
