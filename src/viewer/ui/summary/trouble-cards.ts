import { asText, isObject } from '../../../reading/json-values.js';
import { ERROR_SEVERITY, severityOf, WARN_SEVERITY } from '../../../reading/levels.js';
import { errorHeadline, type Problem, type Problems } from '../../../reading/view/problems.js';
import type { Incident } from '../../../reading/view/story.js';
import type { Summary } from '../../../reading/view/summary.js';
import { hint } from '../../dom/controls.js';
import { clock, count, duration, oneLine, size } from '../../dom/format.js';
import { icon } from '../../dom/icons.js';
import { type Child, h, type View } from '../../dom/view.js';
import type { Viewer } from '../../model/viewer.js';
import { card } from './card.js';

const MAX_LISTED = { error: 20, warn: 8, incident: 10 };

type Tone = 'error' | 'warn';

function problemButton(viewer: Viewer, { row, record, count: times }: Problem, tone: Tone): View {
  const { message, logger } = record;
  const headline = errorHeadline(record.error);
  return h(
    'button.problem',
    { class: tone, onclick: () => viewer.inspect(row) },
    h('span.what', null, oneLine(message || headline)),
    times > 1 && h('span.pill', null, `${count(times)}×`),
    message && !message.includes(headline) && h('span.why', null, oneLine(headline)),
    h('span.note', null, `${clock(row.time)} · ${oneLine(logger, 100) || 'root'}`),
  );
}

function problemList(viewer: Viewer, { groups, total, ungrouped }: Problems, tone: Tone): Child {
  const showAll = (): void => {
    const levels = [...viewer.log.hits.byLevel.values()].filter(({ name, value }) => {
      const severity = severityOf(name, value);
      return tone === 'warn' ? severity === WARN_SEVERITY : severity >= ERROR_SEVERITY;
    });
    viewer.find({
      level: undefined,
      levels: levels.map(({ name }) => name),
      loggers: [],
      hiddenLoggers: [],
    });
  };
  const listed = groups.slice(0, MAX_LISTED[tone]);
  const reach = ungrouped > 0 && ` The first ${count(total - ungrouped)} were grouped.`;
  return [
    listed.map((problem) => problemButton(viewer, problem, tone)),
    (listed.length < groups.length || reach) &&
      hint(h('button.link', { onclick: showAll }, `Show all ${count(total)}.`), reach),
  ];
}

/** How the heap grew before a crash, where the browser told. */
function memoryTrend(memory: unknown): string {
  const { usedBytes, limitBytes } = isObject(memory) ? memory : {};
  const samples = Array.isArray(usedBytes) ? usedBytes.filter(Number.isFinite) : [];
  if (!samples.length) return '';
  const ends = new Set([size(samples[0]), size(samples.at(-1))]);
  const limit = typeof limitBytes === 'number' ? ` of ${size(limitBytes)}` : '';
  return `memory ${[...ends].join(' → ')}${limit}`;
}

function incidentButton(viewer: Viewer, { beat, row, record, start, end }: Incident): View {
  const data = isObject(record.data) ? record.data : {};
  const length = `${data.ended === false ? 'at least ' : ''}${duration(end - start)}`;
  const script = isObject(data.script) ? [data.script.function, data.script.url] : [];
  const why = script.map(asText).filter(Boolean).join(' in ') || memoryTrend(data.memory);
  const note = [clock(start), asText(data.route), data.hanging === true && 'while it hung'];
  return h(
    'button.problem',
    { class: beat, onclick: () => viewer.inspect(row) },
    icon(beat),
    h('span.what', null, beat === 'hang' ? `The page hung for ${length}` : 'The page crashed'),
    why && h('span.why', null, oneLine(why)),
    h('span.note', null, oneLine(note.filter(Boolean).join(' · '))),
  );
}

/** Hangs and crashes, errors and warnings. Each leads to its first record. */
export function troubleCards(viewer: Viewer, { incidents, errors, warnings }: Summary): Child {
  const latest = incidents.slice(-MAX_LISTED.incident);
  return [
    latest.length > 0 &&
      card(
        'Hangs and crashes',
        latest.map((incident) => incidentButton(viewer, incident)),
        latest.length < incidents.length && hint(`The last ${latest.length} are listed.`),
      ),
    card('Errors', errors.total ? problemList(viewer, errors, 'error') : hint('None were logged.')),
    warnings.total > 0 && card('Warnings', problemList(viewer, warnings, 'warn')),
  ];
}
