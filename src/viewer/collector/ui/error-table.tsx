import type { VNode } from 'preact';
import type { ErrorGroup, ErrorSort, Trend } from '../../../protocol/collector-api.js';
import { Select } from '../../components/controls.js';
import { count, dayAndClock, duration, plural } from '../../components/format.js';
import { linkTo, parametersOf, scopeOf } from '../model/address.js';
import { useCollector } from '../model/collector.js';
import { KindReleases, KindTags, KindTitle, StateButtons } from './kind-parts.js';
import { Table, When } from './parts.js';

const COLUMNS = {
  main: 'Error',
  trend: 'Trend',
  times: 'Count',
  reach: 'Affected',
  versions: 'Releases',
  seen: 'Last seen',
};
const TABS = { '': 'Needs attention', resolved: 'Resolved', ignored: 'Ignored', all: 'All' };

/** What each order is called. */
export const SORTS: Record<ErrorSort, string> = {
  count: 'most frequent first',
  users: 'most users first',
  new: 'newest first',
  recent: 'last seen first',
};

/** As parts of the chart's height: a step with nothing, and one with anything. */
const EMPTY_BAR = 0.04;
const LEAST_BAR = 0.14;
/** With fewer steps than this, bars keep their width and stand at the right. */
const LEAST_STEPS = 12;

function Sparkline({ start, stepMs, counts }: Trend): VNode {
  const highest = Math.max(1, ...counts);
  const bar = (n: number, height: number): string => `M${n} 0h.75v${-height}h-.75z`;
  const filled = counts.map((total, n) =>
    total ? bar(n, Math.max(LEAST_BAR, total / highest)) : '',
  );
  const empty = counts.map((total, n) => (total ? '' : bar(n, EMPTY_BAR)));
  const steps = Math.max(counts.length, LEAST_STEPS);
  return (
    <svg
      class="sparkline"
      viewBox={`${counts.length - steps} -1 ${steps} 1`}
      preserveAspectRatio="none"
      role="img"
      aria-label={`Since ${dayAndClock(Date.parse(start))}: at most ${count(highest)} in ${duration(stepMs)}`}
    >
      <path d={filled.join('')} />
      <path class="debug" d={empty.join('')} />
    </svg>
  );
}

function Row({ kind }: { kind: ErrorGroup }): VNode {
  const { address, access } = useCollector();
  const sessions = linkTo({ view: 'sessions', error: kind.id }, parametersOf('sessions', address));
  return (
    <tr class={kind.type}>
      <td class="main">
        <a class="cover" href={linkTo({ kind: kind.id }, scopeOf(address))}>
          <KindTitle kind={kind} />
        </a>
        <p class="note">
          <KindTags kind={kind} />
          <span>
            First seen <When time={kind.first} />
          </span>
        </p>
      </td>
      <td class="trend">
        <Sparkline {...kind.trend} />
      </td>
      <td class="times">
        <b>{count(kind.count)}</b>
      </td>
      <td class="reach">
        {kind.users > 0 && <span>{plural(kind.users, 'user')} </span>}
        <a class="link" href={sessions}>
          {plural(kind.sessions, 'session')}
        </a>
      </td>
      <td class="versions">
        <KindReleases kind={kind} />
      </td>
      <td class="seen">
        <When time={kind.last} />
      </td>
      {access.mayChange && (
        <td class="decide">
          <StateButtons kind={kind} />
        </td>
      )}
    </tr>
  );
}

/** Errors, hangs and crashes by kind. */
export function ErrorTable({ kinds }: { kinds: ErrorGroup[] }): VNode {
  const { access } = useCollector();
  return (
    <Table name="faults" columns={access.mayChange ? { ...COLUMNS, decide: 'State' } : COLUMNS}>
      {kinds.map((kind) => (
        <Row key={kind.id} kind={kind} />
      ))}
    </Table>
  );
}

/** Chooses which states the list has, and its order. */
export function ErrorTabs(): VNode {
  const collector = useCollector();
  const { address } = collector;
  return (
    <div class="state-tabs">
      {Object.entries(TABS).map(([state, label]) => (
        <a
          key={state}
          href={linkTo({ state }, address)}
          aria-current={state === (address.get('state') ?? '') || undefined}
        >
          {label}
        </a>
      ))}
      <Select
        label="Order"
        choices={Object.entries(SORTS).map(([value, label]) => ({ value, label }))}
        value={address.get('sort') ?? 'count'}
        onChoose={(sort) => collector.search({ sort })}
      />
    </div>
  );
}
