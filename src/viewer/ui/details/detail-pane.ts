import { asText, isObject } from '../../../reading/json-values.js';
import { ERROR_SEVERITY } from '../../../reading/levels.js';
import { traceIdOf } from '../../../reading/query/trace-id.js';
import type { ReadRecord } from '../../../reading/read-record.js';
import { parseFrame } from '../../../reading/stacks/stack-frames.js';
import { recordOf, type Row } from '../../../reading/view/record-table.js';
import { beatOf } from '../../../reading/view/story.js';
import { hasFilters, NO_FILTERS } from '../../../reading/view/view-query.js';
import { button, type Fact, facts, iconButton } from '../../dom/controls.js';
import { clock, day, oneLine, severityClass } from '../../dom/format.js';
import { valueTree } from '../../dom/value-tree.js';
import { type Child, h, type View } from '../../dom/view.js';
import type { Viewer } from '../../model/viewer.js';
import { marked, sourceMark } from '../parts/marks.js';
import { errorChain } from './error-chain.js';
import { type StackContext, stackView } from './stack-view.js';
import { stepList } from './steps.js';

const MAX_MDC_ENTRIES = 1000;

function part(title: string, content: Child): Child {
  return !!content && h('div.part', { key: title }, h('h3', null, title), content);
}

function only(text: string, what: string, onclick: () => void): View {
  return h('button.link', { title: `Show only this ${what}`, onclick }, text);
}

async function copy(viewer: Viewer, text: string): Promise<void> {
  try {
    await navigator.clipboard.writeText(text);
    viewer.tell('Copied the record as JSON.');
  } catch {
    viewer.tell('This page may not use the clipboard. Select the text under JSON instead.');
  }
}

/** A text layout leaves the stack in the message, where source maps should still reach it. */
function splitMessage(message: string): { text: string; stack?: string } {
  const lines = message.split('\n');
  const first = lines.slice(0, 100).findIndex((line, n) => n && parseFrame(line));
  if (first < 0) return { text: message };
  return { text: lines.slice(0, first).join('\n'), stack: lines.slice(first).join('\n') };
}

function stackContext({ maps, log, home }: Viewer, record: ReadRecord): StackContext {
  const app = record.app ?? log.state.meta?.app;
  const version = (isObject(app) && asText(app.version)) || undefined;
  return {
    resolver: maps.resolverFor(version),
    isLoading: () => maps.isLoading,
    collectorRelease: home.hasMapsByRelease ? version : undefined,
  };
}

function traceLink(viewer: Viewer, record: ReadRecord): Child {
  const traceId = traceIdOf(record);
  const everywhere = { ...NO_FILTERS, session: undefined, hiddenSources: [], isRegex: false };
  const onclick = (): void => viewer.find({ ...everywhere, text: traceId });
  return traceId && h('button.link', { title: 'Show this trace in every log', onclick }, traceId);
}

function mdcFacts(viewer: Viewer, { mdc = {} }: ReadRecord): Child {
  const entries = Object.entries(mdc).slice(0, MAX_MDC_ENTRIES);
  const fact = (key: string, value: string): Fact => [
    key,
    only(value || '""', key, () => viewer.filterByMdc(key, value)),
  ];
  return entries.length > 0 && facts(entries.map(([key, value]) => fact(key, asText(value))));
}

function recordFacts(viewer: Viewer, { origin }: Row, record: ReadRecord): View {
  const { logger, session, location } = record;
  const version = asText(record.app?.version);
  const release = [asText(record.app?.name), version].join(' ').trim();
  return facts([
    ['logger', only(logger || 'root', 'logger', () => viewer.filter({ loggers: [logger] }))],
    ['thread', record.thread],
    ['called at', isObject(location) && Object.values(location).map(asText).join(' ')],
    ['NDC', record.ndc],
    ['release', version ? only(release, 'release', () => viewer.filter({ version })) : release],
    ['session', session && only(session, 'session', () => viewer.filter({ session }))],
    ['file', viewer.log.state.files?.find(({ id }) => id === origin.file)?.name],
    ['time', record.time],
    ['id', record.id],
  ]);
}

function detailBar(viewer: Viewer, row: Row, { level }: ReadRecord): View {
  const { log, list } = viewer;
  return h(
    'div.detail-bar',
    { class: severityClass(row.origin.severity) },
    h('span.pill', null, oneLine(level, 20)),
    h('span.when', null, `${day(row.time)}, ${clock(row.time)}`),
    sourceMark(log, row.origin.source),
    hasFilters(log.query) &&
      button('around', 'Surroundings', () => viewer.toggleSurroundings(), {
        'aria-pressed': list.showsSurroundings,
      }),
    iconButton('copy', 'Copy as JSON', () => void copy(viewer, row.line.trimEnd())),
    iconButton('close', 'Close the details', () => viewer.set({ hasDetail: false })),
  );
}

/** All that one record holds, and for an error, a hang or a crash, what led to it. */
export function detailPane(viewer: Viewer, row: Row): View {
  const record = recordOf(row);
  const { text, stack } = splitMessage(record.message);
  const context = stackContext(viewer, record);
  const trace = traceLink(viewer, record);
  const isTrouble =
    row.origin.severity >= ERROR_SEVERITY || record.error != null || beatOf(record) === 'hang';
  const body = h(
    'div.detail-body',
    { key: row.index, tabindex: 0 },
    h('p.full-message', null, marked(text, viewer.log.scan?.matcher)),
    stack && stackView({ text: stack, isMain: true }, context),
    part('Error', record.error != null && errorChain(record.error, context)),
    part('Steps that led here', isTrouble && stepList(viewer, row)),
    part('Trace', trace && h('div.values', null, trace)),
    part('Data', record.data !== undefined && valueTree(record.data)),
    part('MDC', mdcFacts(viewer, record)),
    part('Record', recordFacts(viewer, row, record)),
    h('details.part', null, h('summary', null, 'JSON'), h('div.values', null, row.line.trimEnd())),
  );
  const props = { 'aria-label': 'Record details' };
  return h('section.detail', props, detailBar(viewer, row, record), body);
}
