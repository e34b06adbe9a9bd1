import { attempt } from '../../platform/attempt.js';
import { listen } from '../../platform/listen.js';
import { hangKeyOf, inMarks, keysOf } from '../../protocol/marks.js';
import { holdLock } from './hold-lock.js';
import type { PageRun } from './keep-mark.js';
import { announcementKeyOf, type Mark, nameOfMark } from './mark.js';
import { isSameTab, lastSeenOf, reportEnd } from './report-end.js';

/** A page's lock may be free a moment before the note of its clean exit has reached this one. */
const EXIT_GRACE_MS = 1000;

/** Checks how a page ended. Its lock is held meanwhile, so only one tab reports it. */
async function checkEnd(
  { spool, marks, signal }: PageRun,
  id: string,
  wasSeenAlive: boolean,
): Promise<void> {
  await new Promise((resolve) => setTimeout(resolve, EXIT_GRACE_MS));
  if (signal.aborted) return;
  const exitKey = nameOfMark(spool, id);
  const mark: Mark | undefined = await inMarks(marks, (store) => store.get(id));
  if (mark && !attempt(() => localStorage.getItem(exitKey))) {
    const hanging = !!(await inMarks(marks, (store) => store.get(hangKeyOf(id))));
    mark.lastSeen = await lastSeenOf(spool, mark);
    // With no configuration yet there is nowhere to report to, and a later page does it.
    if (signal.aborted || !spool.configuration) return;
    reportEnd(spool, { mark, hanging, wasSeenAlive });
  }
  await inMarks(marks, (store) => store.delete(keysOf(id)));
  attempt(() => localStorage.removeItem(exitKey));
}

/** Waits for the end of each other page that has a mark, and reports those with no clean exit. */
export async function watchMarks(run: PageRun): Promise<void> {
  const { spool, marks, signal } = run;
  const watched = new Set([run.id]);

  function watch(id: string, isAlive: boolean): void {
    if (watched.has(id)) return;
    watched.add(id);
    holdLock(nameOfMark(spool, id), signal, () => checkEnd(run, id, isAlive)).catch(() => {});
  }

  // With no locks to show who lives, only the page before this one in its tab is known to be gone.
  const canWatch = (mark: Mark): boolean => !!navigator.locks || isSameTab(spool, mark);
  const onStorage = ({ key, newValue }: StorageEvent): void => {
    if (key === announcementKeyOf(spool) && newValue && navigator.locks) watch(newValue, true);
  };
  listen('storage', onStorage, { signal });

  // The note of a clean exit is left in localStorage even when its page has removed the mark.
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
