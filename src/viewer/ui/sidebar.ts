import { toggled } from '../../reading/query/query.js';
import type { SessionInfo, StoredFile } from '../../reading/view/source.js';
import type { Viewer } from '../viewer.js';
import { type Child, h, type View } from './dom.js';
import { count, dayAndClock, duration, localIso, oneLine, plural, size } from './format.js';
import { iconButton } from './icons.js';
import { loggerTree } from './logger-tree.js';
import { sessionDot } from './record-row.js';

const MAX_SESSIONS = 1000;

function section(title: string, isOpen: boolean, ...children: Child[]): View {
  return h('details.section', { key: title, open: isOpen }, h('summary', null, title), children);
}

function choice(key: unknown, isPressed: boolean, onclick: () => void, ...children: Child[]): View {
  return h('button.choice', { key, 'aria-pressed': isPressed, onclick }, children);
}

function sessions(viewer: Viewer): View {
  const { query, state, scope } = viewer.log;
  const all = [...(state.sessions ?? scope.sessions)].sort((a, b) => b.start - a.start);
  const item = ({ id, start, end, count: total, errors = 0 }: SessionInfo): View =>
    choice(
      `id ${id}`,
      query.session === id,
      () => viewer.filter({ session: id }),
      all.length > 1 && sessionDot(id),
      h('span.name', null, dayAndClock(start)),
      errors > 0 && h('span.pill.error', { title: plural(errors, 'error') }, count(errors)),
      h(
        'span.note',
        { title: id },
        `${id.slice(0, 6) || 'no id'} · ${duration(end - start)} · ${plural(total, 'record')}`,
      ),
    );
  return section(
    'Sessions',
    true,
    h(
      'div.choices',
      null,
      choice(
        'all',
        query.session === undefined,
        () => viewer.filter({ session: undefined }),
        h('span.name', null, 'All sessions'),
        h('span.count', null, count(all.length)),
      ),
      all.slice(0, MAX_SESSIONS).map(item),
      all.length > MAX_SESSIONS &&
        h('p.hint', null, `The newest ${count(MAX_SESSIONS)} are listed.`),
    ),
  );
}

function files(viewer: Viewer, stored: StoredFile[]): View {
  const chosen = viewer.log.query.files;
  const item = ({ id, name, active, size: bytes, records, unshipped }: StoredFile): View =>
    choice(
      id,
      chosen.includes(id),
      () => viewer.filter({ files: toggled(chosen, id) }),
      h(
        'span.name',
        { class: !active && 'backup', title: `${name}: ${plural(records, 'record')}` },
        name,
      ),
      unshipped !== undefined &&
        records > 0 &&
        h(
          'span.pill',
          { class: unshipped ? 'warn' : 'good' },
          unshipped ? `${count(unshipped)} to ship` : 'shipped',
        ),
      h('span.count', null, size(bytes)),
    );
  const ordered = [...stored].sort((a, b) => a.log.localeCompare(b.log) || b.id - a.id);
  return section('Files', true, h('div.choices', null, ordered.map(item)));
}

/** A field and its button. What `add` throws is told to the reader. */
function adder(viewer: Viewer, label: string, placeholder: string, add: (text: string) => void) {
  const onsubmit = (event: Event): void => {
    event.preventDefault();
    const input = (event.target as Element).querySelector('input')!;
    try {
      if (input.value) add(input.value);
      input.value = '';
      viewer.redraw();
    } catch (error) {
      viewer.tell((error as Error).message);
    }
  };
  return h(
    'form.adder',
    { onsubmit },
    h('input', {
      'aria-label': label,
      placeholder,
      spellcheck: 'false',
      autocapitalize: 'off',
      maxlength: 1000,
    }),
    iconButton('add', `Add: ${label}`, () => {}, { type: 'submit' }),
  );
}

/** Narrows the records to those with this value in their MDC. */
export function filterByMdc(viewer: Viewer, key: string, value: string): void {
  const others = viewer.log.query.mdc.filter(([other]) => other !== key);
  viewer.filter({ mdc: [...others, [key, value]] });
}

function mdc(viewer: Viewer): View {
  const add = (text: string): void => {
    const [, key, value] = /^([^=]+)=(.*)$/.exec(text) ?? [];
    if (!key) throw new Error('Write an MDC filter as key=value, such as user=u-17.');
    filterByMdc(viewer, key.trim(), value!.trim());
  };
  return section('MDC', true, adder(viewer, 'MDC filter', 'key=value', add));
}

function time(viewer: Viewer): View {
  const field = (label: string, end: 'from' | 'to', withinSecondMs: number): View => {
    const value = viewer.log.query[end];
    const onchange = ({ target }: Event): void => {
      const typed = Date.parse((target as HTMLInputElement).value);
      viewer.filter({ [end]: Number.isNaN(typed) ? undefined : typed + withinSecondMs });
    };
    const text = value === undefined ? '' : localIso(value).slice(0, -4);
    return h(
      'label.field',
      null,
      label,
      h('input', { type: 'datetime-local', step: 1, value: text, onchange }),
    );
  };
  return section('Time', false, field('From', 'from', 0), field('To', 'to', 999));
}

function highlights(viewer: Viewer): View {
  const { highlights: rules } = viewer;
  const then = (change: () => void) => (): void => {
    change();
    viewer.redraw();
  };
  return section(
    'Highlights',
    true,
    rules.rules.map((rule) =>
      h(
        'div.rule',
        { class: `colour-${rule.colour}` },
        h('button.swatch', {
          'aria-label': `Change the colour of ${rule.text}`,
          title: 'Change the colour',
          onclick: then(() => rules.recolour(rule)),
        }),
        h('span.name', null, oneLine(rule.text)),
        iconButton(
          'close',
          `Remove the highlight ${rule.text}`,
          then(() => rules.remove(rule)),
        ),
      ),
    ),
    adder(viewer, 'Highlight rule', 'text or /regex/', (text) => rules.add(text)),
  );
}

/** Sessions, files, loggers, and the filters that need typing. */
export function sidebar(viewer: Viewer): View {
  const { state, table } = viewer.log;
  return h(
    'div.sidebar',
    { role: 'group', 'aria-label': 'Sessions, files and filters' },
    sessions(viewer),
    !!state.files?.length && files(viewer, state.files),
    table.loggers.list.length > 0 && section('Loggers', true, loggerTree(viewer)),
    mdc(viewer),
    highlights(viewer),
    time(viewer),
  );
}
