import { asText } from '../../reading/files/to-record.js';
import { hasFilters } from '../../reading/query/query.js';
import { parseFrame } from '../../reading/stacks/stack-frames.js';
import type { Viewer } from '../viewer.js';
import { type Child, h, type View } from './dom.js';
import { errorChain, sourceMapHint, stackView } from './error-chain.js';
import { clock, oneLine, severityClass } from './format.js';
import { button, iconButton } from './icons.js';
import { marked } from './record-row.js';
import { filterByMdc } from './sidebar.js';
import { valueTree } from './value-tree.js';

const MAX_MDC_ENTRIES = 1000;

/** Names and their values. Those without a value are left out. */
export function facts(pairs: [name: string, value: Child][]): View {
  const line = ([name, value]: [string, Child]): Child =>
    !!value && [h('dt', null, name), h('dd', null, value)];
  return h('dl.facts', null, pairs.map(line));
}

function part(title: string, content: Child): View {
  return h('div.part', { key: title }, h('h3', null, title), content);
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
function splitMessage(message: string): [text: string, stack: string] {
  const lines = message.split('\n');
  const first = lines.slice(0, 100).findIndex((line, n) => n && parseFrame(line));
  return first < 0
    ? [message, '']
    : [lines.slice(0, first).join('\n'), lines.slice(first).join('\n')];
}

/** All that one record holds. */
export function detailPane(viewer: Viewer, index: number): View {
  const { log, list, sourceMaps } = viewer;
  const record = log.table.record(index);
  const { severity, file } = log.table.origins[index]!;
  const line = log.table.lines[index]!.trimEnd();

  const [message, stack] = splitMessage(record.message);
  const mdc = Object.entries(record.mdc ?? {}).slice(0, MAX_MDC_ENTRIES);
  const only = (text: string, what: string, onclick: () => void): View =>
    h('button.link', { title: `Show only this ${what}`, onclick }, text);

  const bar = h(
    'div.detail-bar',
    { class: severityClass(severity) },
    h('span.pill', null, oneLine(record.level, 20)),
    h('span.when', null, clock(Date.parse(record.time))),
    hasFilters(log.query) &&
      button('around', 'Surroundings', () => viewer.toggleSurroundings(), {
        'aria-pressed': list.showsSurroundings,
      }),
    iconButton('copy', 'Copy as JSON', () => void copy(viewer, line)),
    iconButton('close', 'Close the details', () => viewer.set({ hasDetail: false })),
  );
  const body = h(
    'div.detail-body',
    { key: index, tabindex: 0 },
    h('p.full-message', null, marked(message, log.scan?.matcher)),
    stack && [stackView(stack, sourceMaps), sourceMapHint(stack, sourceMaps)],
    record.error != null && part('Error', errorChain(record.error, sourceMaps)),
    record.data !== undefined && part('Data', valueTree(record.data)),
    mdc.length > 0 &&
      part(
        'MDC',
        facts(
          mdc.map(([key, value]) => [
            key,
            only(asText(value) || '""', key, () => filterByMdc(viewer, key, asText(value))),
          ]),
        ),
      ),
    part(
      'Record',
      facts([
        [
          'logger',
          only(record.logger || 'root', 'logger', () =>
            viewer.filter({ loggers: [record.logger] }),
          ),
        ],
        ['NDC', record.ndc],
        [
          'session',
          record.session &&
            only(record.session, 'session', () => viewer.filter({ session: record.session })),
        ],
        ['file', log.state.files?.find(({ id }) => id === file)?.name],
        ['time', record.time],
        ['id', record.id],
      ]),
    ),
    h('details.part', null, h('summary', null, 'JSON'), h('div.values', null, line)),
  );
  return h('section.detail', { 'aria-label': 'Record details' }, bar, body);
}
