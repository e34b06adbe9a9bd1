import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { problemsOf } from '../../../reading/view/problems.js';
import { recordOf } from '../../../reading/view/record-table.js';
import type { SessionStats } from '../../../reading/view/scope.js';
import { userOf } from '../../../reading/view/subject.js';
import { Hint } from '../../components/controls.js';
import { count, dayAndClock, duration, oneLine, plural } from '../../components/format.js';
import { cutSessionsIn } from '../../model/derived.js';
import { useViewer } from '../context.js';
import { SessionDot } from '../marks.js';
import { Section } from './section.js';

const MAX_SESSIONS = 1000;

function SessionLine({ session, hasDot }: { session: SessionStats; hasDot: boolean }): VNode {
  const viewer = useViewer();
  const { id, start, end, last } = session;
  const errors = useMemo(
    () => problemsOf(session.errors).total,
    [session.errors.length, session.errors[0]],
  );
  const user = useMemo(() => last && userOf(recordOf(last).mdc)?.value, [last]);
  return (
    <button
      class="choice"
      aria-pressed={viewer.log.query.session === id}
      onClick={() => viewer.filter({ session: id })}
    >
      {hasDot && <SessionDot session={id} />}
      <span class="name">{dayAndClock(start)}</span>
      {errors > 0 && (
        <span class="pill error" title={plural(errors, 'error')}>
          {count(errors)}
        </span>
      )}
      <span class="note" title={id}>
        {cutSessionsIn(viewer.log).includes(id) && 'start missing · '}
        {user ? oneLine(user, 40) : id.slice(0, 6)} · {duration(end - start)} ·{' '}
        {plural(session.count, 'record')}
      </span>
    </button>
  );
}

/** The sessions, newest first. Nothing for logs that know no sessions. */
export function SessionList(): VNode | null {
  const viewer = useViewer();
  const isOneChosen = viewer.log.query.session !== undefined;
  const all = [...viewer.log.scope.sessions].sort((a, b) => b.start - a.start);
  if (!all.length && !isOneChosen) return null;
  return (
    <Section title="Sessions">
      <div class="choices">
        {(all.length > 1 || isOneChosen) && (
          <button
            class="choice"
            aria-pressed={!isOneChosen}
            onClick={() => viewer.filter({ session: undefined })}
          >
            <span class="name">All sessions</span>
            <span class="count">{count(all.length)}</span>
          </button>
        )}
        {all.slice(0, MAX_SESSIONS).map((session) => (
          <SessionLine key={session.id} session={session} hasDot={all.length > 1} />
        ))}
        {all.length > MAX_SESSIONS && <Hint>The newest {count(MAX_SESSIONS)} are listed.</Hint>}
      </div>
    </Section>
  );
}
