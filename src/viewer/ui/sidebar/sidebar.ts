import { iconButton, textField } from '../../dom/controls.js';
import { localIso, oneLine, reasonOf } from '../../dom/format.js';
import { h, valueOf, type View } from '../../dom/view.js';
import type { HighlightRule } from '../../model/highlights.js';
import type { Viewer } from '../../model/viewer.js';
import { fileList } from './file-list.js';
import { loggerTree } from './logger-tree.js';
import { section } from './section.js';
import { sessionList } from './session-list.js';
import { sourceList } from './source-list.js';

/** A field and its button. What `add` throws is told to the reader. */
function adder(viewer: Viewer, label: string, placeholder: string, add: (text: string) => void) {
  const onsubmit = (event: Event): void => {
    event.preventDefault();
    const form = event.target as HTMLFormElement;
    const text = form.querySelector('input')?.value;
    try {
      if (text) add(text);
      form.reset();
      viewer.redraw();
    } catch (error) {
      viewer.tell(reasonOf(error));
    }
  };
  return h(
    'form.adder',
    { onsubmit },
    textField(label, { placeholder }),
    iconButton('add', `Add: ${label}`, () => {}, { type: 'submit' }),
  );
}

function mdc(viewer: Viewer): View {
  const add = (text: string): void => {
    const [, key, value = ''] = /^([^=]+)=(.*)$/.exec(text) ?? [];
    if (!key) throw new Error('Write an MDC filter as key=value, such as user=u-17.');
    viewer.filterByMdc(key.trim(), value.trim());
  };
  return section('MDC', true, adder(viewer, 'MDC filter', 'key=value', add));
}

function time(viewer: Viewer): View {
  const field = (label: string, end: 'from' | 'to', withinSecondMs: number): View => {
    const chosen = viewer.log.query[end];
    const onchange = (event: Event): void => {
      const typed = Date.parse(valueOf(event));
      viewer.find({ [end]: Number.isNaN(typed) ? undefined : typed + withinSecondMs });
    };
    const value = chosen === undefined ? '' : localIso(chosen).slice(0, -4);
    const input = h('input', { type: 'datetime-local', step: 1, value, onchange });
    return h('label.field', null, label, input);
  };
  return section('Time', false, field('From', 'from', 0), field('To', 'to', 999));
}

function highlights(viewer: Viewer): View {
  const { highlights: rules } = viewer;
  const ruleLine = (rule: HighlightRule): View => {
    const apply = (action: 'recolour' | 'remove'): void => {
      rules[action](rule);
      viewer.redraw();
    };
    return h(
      'div.rule',
      { class: `colour-${rule.colour}` },
      h('button.swatch', {
        'aria-label': `Change the colour of ${rule.text}`,
        title: 'Change the colour',
        onclick: () => apply('recolour'),
      }),
      h('span.name', null, oneLine(rule.text)),
      iconButton('close', `Remove the highlight ${rule.text}`, () => apply('remove')),
    );
  };
  const field = adder(viewer, 'Highlight rule', 'text or /regex/', (text) => rules.add(text));
  return section('Highlights', true, rules.rules.map(ruleLine), field);
}

/** Sessions, logs, files, loggers, and the filters that need typing. */
export function sidebar(viewer: Viewer): View {
  return h(
    'div.sidebar',
    { role: 'group', 'aria-label': 'Sessions, files and filters' },
    sessionList(viewer),
    fileList(viewer),
    sourceList(viewer),
    viewer.log.hits.byLogger.size > 0 && section('Loggers', true, loggerTree(viewer)),
    mdc(viewer),
    highlights(viewer),
    time(viewer),
  );
}
