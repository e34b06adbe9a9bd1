import { browserName } from '../../../reading/browser-name.js';
import { asText, type Fields, isObject } from '../../../reading/json-values.js';
import type { LogView } from '../../../reading/view/log-view.js';
import type { User } from '../../../reading/view/subject.js';
import type { Summary } from '../../../reading/view/summary.js';
import { type Fact, facts, hint } from '../../dom/controls.js';
import { count, dayAndClock, duration, oneLine, plural } from '../../dom/format.js';
import { type Child, h, type View } from '../../dom/view.js';
import { summaryIn } from '../../model/findings.js';
import type { Viewer } from '../../model/viewer.js';
import { card } from './card.js';
import { troubleCards } from './trouble-cards.js';
import { vitalsCard } from './vitals-card.js';

const MAX_FACTS = 50;
const MAX_NAMED = 5;

type Drops = [reason: string, records: number][];

const fieldsOf = (value: unknown): Fields => (isObject(value) ? value : {});

const factsOf = (fields: Fields): Fact[] =>
  Object.entries(fields)
    .slice(0, MAX_FACTS)
    .map(([key, value]) => [key, asText(value)]);

function dropsIn(value: unknown): Drops {
  return Object.entries(fieldsOf(value)).filter(
    (pair): pair is Drops[number] => typeof pair[1] === 'number',
  );
}

function dropsCard(drops: Drops, storeDrops: Drops): Child {
  const list = (all: Drops): View =>
    facts(all.slice(0, MAX_FACTS).map(([reason, records]) => [reason, plural(records, 'record')]));
  return (
    drops.length + storeDrops.length > 0 &&
    card(
      'Dropped records',
      list(drops),
      storeDrops.length > 0 && [
        h('h4', null, 'From the whole store, in any session'),
        list(storeDrops),
      ],
    )
  );
}

function environmentCard(meta: Fields): View {
  const { userAgent, origin, viewport, language, timeZone } = fieldsOf(meta.browser);
  const { name, ...app } = fieldsOf(meta.app);
  const exportedAt = Date.parse(asText(meta.exportedAt));
  return card(
    'Browser and app',
    facts([
      ['browser', browserName(asText(userAgent)) || asText(meta.browserName)],
      ['site', asText(origin)],
      ['app', asText(name)],
      ...factsOf(app),
      ['viewport', asText(viewport)],
      ['language', asText(language)],
      ['time zone', asText(timeZone)],
      ['exported', exportedAt > 0 && dayAndClock(exportedAt)],
    ]),
    userAgent !== undefined && hint(asText(userAgent)),
  );
}

/** The first few, and how many more there are. */
function few(items: Child[]): Child {
  const more = items.length > MAX_NAMED && ` and ${count(items.length - MAX_NAMED)} more`;
  return (
    items.length > 0 && [items.slice(0, MAX_NAMED).map((item, n) => [n > 0 && ', ', item]), more]
  );
}

/** Who it was, on which release, and the reference that the user may quote. */
function identity(viewer: Viewer, { users, releases }: Summary): View {
  const { meta } = viewer.log.state;
  const userLink = ({ key, value }: User): View => {
    const props = { title: 'Show only this user', onclick: () => viewer.filterByMdc(key, value) };
    return h('button.link', props, oneLine(value, 80));
  };
  const apps = releases.length ? releases : [meta?.app].filter(isObject);
  const names = apps.map(({ name, version }) => `${asText(name)} ${asText(version)}`.trim());
  const entry = (label: string, value: Child): Child =>
    !!value && h('div', null, h('dt', null, label), ' ', h('dd', null, value));
  return h(
    'dl.identity',
    null,
    entry('User', few(users.map(userLink))),
    entry('Release', few([...new Set(names)].filter(Boolean).map((name) => oneLine(name, 80)))),
    entry('Reference', oneLine(asText(meta?.reference), 80)),
  );
}

function heading({ scope, query, hits, title }: LogView): Child {
  const sessions = scope.sessions.filter(({ id }) => hits.sessions.has(id));
  const session = query.session ?? (sessions.length === 1 ? sessions[0]?.id : undefined);
  const isWhole = hits.sessions.has('') || !sessions.length;
  const start = isWhole
    ? scope.start
    : sessions.reduce((time, each) => Math.min(time, each.start), Infinity);
  const end = isWhole
    ? scope.end
    : sessions.reduce((time, each) => Math.max(time, each.end), -Infinity);
  const several = sessions.length ? plural(sessions.length, 'session') : oneLine(title, 100);
  return [
    h('h2', null, session === undefined ? several : `Session ${oneLine(session, 60)}`),
    hint(
      `${dayAndClock(start)}, for ${duration(end - start)}. `,
      `Times are in ${new Intl.DateTimeFormat().resolvedOptions().timeZone}.`,
    ),
  ];
}

/** The note of the export that is shown, or those of several. */
function notes({ state }: LogView): Child {
  const quote = (title: string, meta?: Fields): Child =>
    !!meta?.note && h('div.quote', null, h('h3', null, title), h('p', null, asText(meta.note)));
  if (state.meta) return quote('The user wrote', state.meta);
  return state.sources?.map(({ name, meta }) =>
    quote(`The user wrote in ${oneLine(name, 100)}`, meta),
  );
}

function stat(label: string, value: number, tone?: string): View {
  const number = h('b', null, count(value));
  return h('div.stat', { key: label, class: value && tone }, number, ' ', h('span', null, label));
}

/** The chosen records at a glance: who, the note, what went wrong, vitals, and what was lost. */
export function summaryPage(viewer: Viewer): View {
  const { log } = viewer;
  const { meta } = log.state;
  const summary = summaryIn(log);
  const { errors, warnings, incidents, rows, mdc } = summary;
  const drops = [...new Map([...summary.drops, ...dropsIn(meta?.drops)])];
  const dropped = drops.reduce((sum, [, records]) => sum + records, 0);
  const stats = [
    stat(errors.total === 1 ? 'Error' : 'Errors', errors.total, 'error'),
    incidents.length > 0 &&
      stat(
        incidents.length === 1 ? 'Hang or crash' : 'Hangs and crashes',
        incidents.length,
        'error',
      ),
    stat(warnings.total === 1 ? 'Warning' : 'Warnings', warnings.total, 'warn'),
    stat('Records', rows.length),
    stat('Dropped', dropped, 'warn'),
  ];
  const context = [
    vitalsCard(viewer),
    meta && environmentCard(meta),
    Object.keys(mdc).length > 0 && card('Last MDC', facts(factsOf(mdc))),
    dropsCard(drops, dropsIn(meta?.storeDrops)),
  ];
  const page = h(
    'div.page',
    null,
    heading(log),
    identity(viewer, summary),
    notes(log),
    h('div.stats', null, stats),
    h(
      'div.columns',
      null,
      h('div.column', null, troubleCards(viewer, summary)),
      h('div.column', null, context),
    ),
  );
  return h('div.summary', { tabindex: 0, role: 'group', 'aria-label': 'Summary' }, page);
}
