import { browserName } from '../../reading/browser-name.js';
import { asText, isObject } from '../../reading/files/to-record.js';
import { ERROR_SEVERITY, WARN_SEVERITY } from '../../reading/levels.js';
import { NO_FILTERS } from '../../reading/query/query.js';
import {
  dropsOf,
  errorHeadline,
  type Problem,
  type Problems,
  problemsOf,
} from '../../reading/view/summarise.js';
import type { Viewer } from '../viewer.js';
import { facts } from './detail-pane.js';
import { type Child, h, type View } from './dom.js';
import { clock, count, dayAndClock, duration, oneLine, plural } from './format.js';
import { vitalButton } from './status-bar.js';

const MAX_LISTED = { error: 20, warn: 8 };
const MAX_FACTS = 50;

const findings = new WeakMap<
  Uint32Array,
  { error: Problems; warn: Problems; drops: Map<string, number> }
>();

const fieldsOf = (value: unknown): Record<string, unknown> => (isObject(value) ? value : {});

function countsOf(value: unknown): [string, number][] {
  return Object.entries(fieldsOf(value)).filter(
    (pair): pair is [string, number] => typeof pair[1] === 'number',
  );
}

function card(title: string, ...children: Child[]): View {
  return h('div.card', { key: title }, h('h3', null, title), children);
}

function problemList(
  viewer: Viewer,
  { groups, total, grouped }: Problems,
  tone: 'error' | 'warn',
): Child {
  const item = ({ index, record, count: times }: Problem): View => {
    const headline = errorHeadline(record.error);
    return h(
      'button.problem',
      { class: tone, onclick: () => viewer.inspect(index) },
      h('span.what', null, oneLine(record.message || headline)),
      times > 1 && h('span.pill', null, `${count(times)}×`),
      record.message &&
        !record.message.includes(headline) &&
        h('span.why', null, oneLine(headline)),
      h(
        'span.note',
        null,
        `${clock(Date.parse(record.time))} · ${oneLine(record.logger, 100) || 'root'}`,
      ),
    );
  };
  const severities = tone === 'warn' ? [WARN_SEVERITY] : [ERROR_SEVERITY, ERROR_SEVERITY + 1];
  const showAll = (): void => viewer.filter({ ...NO_FILTERS, severities });
  const listed = groups.slice(0, MAX_LISTED[tone]);
  const unlisted = total - listed.reduce((sum, group) => sum + group.count, 0);
  const reach = grouped < total ? ` The first ${count(grouped)} were grouped.` : '';
  return [
    listed.map(item),
    unlisted > 0 &&
      h('p.hint', null, h('button.link', { onclick: showAll }, `Show all ${count(total)}.`), reach),
  ];
}

function dropList(drops: [reason: string, dropped: number][]): View {
  return facts(
    drops.slice(0, MAX_FACTS).map(([reason, dropped]) => [reason, plural(dropped, 'record')]),
  );
}

function environment(meta: Record<string, unknown>): View {
  const { userAgent, origin, viewport, language, timeZone } = fieldsOf(meta.browser);
  const app = Object.entries(fieldsOf(meta.app)).slice(0, MAX_FACTS);
  const exportedAt = Date.parse(asText(meta.exportedAt));
  return card(
    'Browser and app',
    facts([
      ['browser', browserName(asText(userAgent))],
      ['site', asText(origin)],
      ...app.map(([key, value]): [string, string] => [key === 'name' ? 'app' : key, asText(value)]),
      ['viewport', asText(viewport)],
      ['language', asText(language)],
      ['time zone', asText(timeZone)],
      ['exported', exportedAt > 0 && dayAndClock(exportedAt)],
    ]),
    h('p.hint', null, asText(userAgent)),
  );
}

/** The chosen records at a glance: the user's note, errors, vitals, the browser, and what was lost. */
export function summaryPage(viewer: Viewer): View {
  const { table, scope, vitals, state } = viewer.log;
  const { rows } = scope;
  // Grouping parses records, which would slow the reading down if it were done at every step.
  const isReading = state.progress !== undefined;
  if (!findings.has(rows) || isReading) {
    const part = isReading ? rows.subarray(0, 5000) : rows;
    const [error, warn] = [problemsOf(table, part, true), problemsOf(table, part, false)];
    findings.set(rows, { error, warn, drops: dropsOf(table, part) });
  }
  const { error, warn, drops: noticed } = findings.get(rows)!;
  const { meta } = state;
  const drops = [...new Map([...noticed, ...countsOf(meta?.drops)])];
  const storeDrops = countsOf(meta?.storeDrops);
  const dropped = drops.reduce((sum, [, records]) => sum + records, 0);
  const session =
    viewer.log.query.session ?? (scope.sessions.length === 1 ? scope.sessions[0]!.id : undefined);
  const stat = (label: string, value: number, tone?: string): View =>
    h(
      'div.stat',
      { class: value && tone },
      h('b', null, count(value)),
      ' ',
      h('span', null, label),
    );

  const side = [
    card(
      'Web vitals',
      vitals.length
        ? h(
            'div.vital-grid',
            null,
            vitals.map((vital) => vitalButton(viewer, vital)),
          )
        : h('p.hint', null, 'None were captured.'),
      session === undefined &&
        vitals.length > 0 &&
        h('p.hint', null, 'Of the latest session that has any.'),
    ),
    meta && environment(meta),
    card(
      'Dropped records',
      drops.length ? dropList(drops) : h('p.hint', null, 'No drop is noted among these records.'),
      storeDrops.length > 0 && [
        h('h4', null, 'From the whole store, in any session'),
        dropList(storeDrops),
      ],
    ),
  ];
  return h(
    'div.summary',
    { tabindex: 0, role: 'group', 'aria-label': 'Summary' },
    h(
      'div.page',
      null,
      h(
        'h2',
        null,
        session === undefined
          ? plural(scope.sessions.length, 'session')
          : `Session ${oneLine(session, 60)}`,
      ),
      h(
        'p.hint',
        null,
        `${dayAndClock(scope.start)}, for ${duration(scope.end - scope.start)}. `,
        `Times are in ${new Intl.DateTimeFormat().resolvedOptions().timeZone}.`,
      ),
      !!meta?.note &&
        h('div.quote', null, h('h3', null, 'The user wrote'), h('p', null, asText(meta.note))),
      h(
        'div.stats',
        null,
        stat('Errors', error.total, 'error'),
        stat('Warnings', warn.total, 'warn'),
        stat('Records', rows.length),
        stat('Dropped', dropped, 'warn'),
      ),
      h(
        'div.columns',
        null,
        h(
          'div.column',
          null,
          card(
            'Errors',
            error.total
              ? problemList(viewer, error, 'error')
              : h('p.hint', null, 'None were logged.'),
          ),
          warn.total > 0 && card('Warnings', problemList(viewer, warn, 'warn')),
        ),
        h('div.column', null, side),
      ),
    ),
  );
}
