import { recordOf, type Row } from '../../../reading/view/record-table.js';
import type { SessionTally } from '../../../reading/view/scope.js';
import { userOf } from '../../../reading/view/subject.js';
import { hint } from '../../dom/controls.js';
import { count, dayAndClock, duration, oneLine, plural } from '../../dom/format.js';
import { type Child, h, type View } from '../../dom/view.js';
import type { Viewer } from '../../model/viewer.js';
import { sessionDot } from '../parts/marks.js';
import { choice, section } from './section.js';

const MAX_SESSIONS = 1000;

const users = new WeakMap<Row, string>();

function userAt(row: Row): string {
  const user = users.get(row) ?? oneLine(userOf(recordOf(row).mdc)?.value ?? '', 40);
  users.set(row, user);
  return user;
}

/** The sessions, newest first. Nothing for logs that know no sessions. */
export function sessionList(viewer: Viewer): Child {
  const { query, scope } = viewer.log;
  const all = [...scope.sessions].sort((a, b) => b.start - a.start);
  if (!all.length && query.session === undefined) return undefined;
  const item = ({ id, start, end, count: total, errors, last }: SessionTally): View => {
    const who = (last && userAt(last)) || id.slice(0, 6);
    return choice(
      `id ${id}`,
      query.session === id,
      () => viewer.filter({ session: id }),
      all.length > 1 && sessionDot(viewer.log, id),
      h('span.name', null, dayAndClock(start)),
      errors > 0 && h('span.pill.error', { title: plural(errors, 'error') }, count(errors)),
      h(
        'span.note',
        { title: id },
        `${who} · ${duration(end - start)} · ${plural(total, 'record')}`,
      ),
    );
  };
  const everyone = choice(
    'all',
    query.session === undefined,
    () => viewer.filter({ session: undefined }),
    h('span.name', null, 'All sessions'),
    h('span.count', null, count(all.length)),
  );
  return section(
    'Sessions',
    true,
    h(
      'div.choices',
      null,
      (all.length > 1 || query.session !== undefined) && everyone,
      all.slice(0, MAX_SESSIONS).map(item),
      all.length > MAX_SESSIONS && hint(`The newest ${count(MAX_SESSIONS)} are listed.`),
    ),
  );
}
