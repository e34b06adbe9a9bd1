import type { VNode } from 'preact';
import { ERROR_SEVERITY, SEVERITIES, severityOf } from '../../reading/levels.js';
import type { LevelCount } from '../../reading/view/hits.js';
import { hasFilters, NO_FILTERS, toggled, type ViewQuery } from '../../reading/view/view-query.js';
import { FilterTag, IconButton, LinkButton } from '../components/controls.js';
import { count, oneLine, severityClass, timeRange } from '../components/format.js';
import { useViewer } from './context.js';
import { sourceLabel } from './marks.js';

const MAX_LEVEL_CHIPS = 24;
/** These keep their chips when they have no records, so that the others stay in their places. */
const USUAL_LEVELS = SEVERITIES.filter(({ name }) => name !== 'TRACE' && name !== 'FATAL');

function LevelChip({ level, all }: { level: LevelCount; all: LevelCount[] }): VNode {
  const viewer = useViewer();
  const { name, value } = level;
  const chosen = viewer.log.query.levels;
  const andAbove = all.filter((other) => other.value >= value).map((other) => other.name);
  const label = oneLine(name, 20) || '?';
  return (
    <button
      class={`chip ${severityClass(severityOf(name, value))}`}
      aria-pressed={chosen.includes(name)}
      title={`Show ${label} records. With Shift: and all above`}
      onClick={({ shiftKey }) =>
        viewer.filter({ levels: shiftKey ? andAbove : toggled(chosen, name) })
      }
    >
      <span class="dot" />
      {label.slice(0, 1) + label.slice(1).toLowerCase()}{' '}
      <span class="count">{count(level.count)}</span>
    </button>
  );
}

/** The filters that are set elsewhere, so that none hides records unseen. */
function ActiveFilters(): VNode {
  const viewer = useViewer();
  const { log } = viewer;
  const { session, files, hiddenSources, level, loggers, hiddenLoggers, mdc, version, from, to } =
    log.query;
  const tag = (text: string, undo: Partial<ViewQuery>): VNode => (
    <FilterTag label={oneLine(text, 60)} onRemove={() => viewer.filter(undo)} />
  );
  return (
    <>
      {!viewer.showsSidebar && (
        <>
          {session !== undefined && tag(`session ${session}`, { session: undefined })}
          {log.state.files
            ?.filter(({ id }) => files.includes(id))
            .map(({ id, name }) => tag(name, { files: toggled(files, id) }))}
          {hiddenSources.map((name) =>
            tag(`not ${sourceLabel(log, name)}`, { hiddenSources: toggled(hiddenSources, name) }),
          )}
        </>
      )}
      {level && tag(`${level.name} and above`, { level: undefined })}
      {loggers.map((name) => tag(name || 'root', { loggers: toggled(loggers, name) }))}
      {hiddenLoggers.map((name) =>
        tag(`not ${name || 'root'}`, { hiddenLoggers: toggled(hiddenLoggers, name) }),
      )}
      {mdc.map((pair) => tag(pair.join('='), { mdc: toggled(mdc, pair) }))}
      {version !== undefined && tag(`release ${version}`, { version: undefined })}
      {(from ?? to) !== undefined && tag(timeRange(from, to), { from: undefined, to: undefined })}
      {hasFilters(log.query) && (
        <LinkButton onClick={() => viewer.filter(NO_FILTERS)}>Clear</LinkButton>
      )}
    </>
  );
}

/** Levels, the filters in force, and the way from error to error. */
export function FilterBar(): VNode {
  const viewer = useViewer();
  const present = [...viewer.log.hits.byLevel.values()];
  const missing = USUAL_LEVELS.filter(
    ({ value }) => !present.some((level) => level.value === value),
  );
  // The gravest first, so that a narrow screen keeps them in sight.
  const levels = [...present, ...missing.map((level) => ({ ...level, count: 0 }))];
  levels.sort((a, b) => b.value - a.value);
  const hasErrors = present.some(
    (level) => level.count > 0 && severityOf(level.name, level.value) >= ERROR_SEVERITY,
  );
  return (
    <div class="filter-bar">
      <div class="chips" role="group" aria-label="Filters">
        {levels.slice(0, MAX_LEVEL_CHIPS).map((level) => (
          <LevelChip key={level.name} level={level} all={levels} />
        ))}
        <ActiveFilters />
      </div>
      <div class="stepper">
        <span>Errors</span>
        <IconButton
          icon="up"
          label="Previous error"
          disabled={!hasErrors}
          onClick={() => viewer.jumpToError(-1)}
        />
        <IconButton
          icon="down"
          label="Next error"
          disabled={!hasErrors}
          onClick={() => viewer.jumpToError(1)}
        />
      </div>
    </div>
  );
}

/** Above the summary, which leaves out the sessions in which the filters find nothing. */
export function SummaryFilters(): VNode | null {
  if (!hasFilters(useViewer().log.query)) return null;
  return (
    <div class="filter-bar alone">
      <div class="chips">
        <span class="note">Sessions that match</span>
        <ActiveFilters />
      </div>
    </div>
  );
}
