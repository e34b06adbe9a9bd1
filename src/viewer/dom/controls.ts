// The small parts that every page is made of.
import { icon, type IconName } from './icons.js';
import { type Child, h, type Props, valueOf, type View } from './view.js';

type Handler = (event: Event) => void;

/** A name and its value. */
export type Fact = [name: string, value: Child];

/** One of the values of a select. */
export interface Choice {
  value: string;
  label: string;
}

/** A button that shows only an icon. */
export function iconButton(name: IconName, label: string, onclick: Handler, props?: Props): View {
  const all = { type: 'button', 'aria-label': label, title: label, onclick, ...props };
  return h('button.icon-button', all, icon(name));
}

/** A button with a label, which a narrow screen may hide if there is an icon. */
export function button(
  name: IconName | null,
  label: string,
  onclick: Handler,
  props?: Props,
): View {
  const all = { type: 'button', key: label, onclick, ...props };
  return h('button.button', all, name && icon(name), h('span.label', null, label));
}

/** A field for a line of text that is no prose. */
export function textField(label: string, props: Props): View {
  const plain = { spellcheck: 'false', autocapitalize: 'off', maxlength: 1000 };
  return h('input', { 'aria-label': label, ...plain, ...props });
}

/** A list to choose one value from. */
export function select(
  label: string,
  choices: readonly Choice[],
  value: string,
  onChoose: (value: string) => void,
): View {
  const onchange = (event: Event): void => onChoose(valueOf(event));
  const options = choices.map((choice) => h('option', { value: choice.value }, choice.label));
  return h('select', { key: label, 'aria-label': label, value, onchange }, options);
}

/** A filter in force, which a click removes. */
export function filterTag(label: string, onclick: Handler): View {
  const props = { type: 'button', 'aria-label': `Remove the filter ${label}`, onclick };
  return h('button.chip.tag', props, h('span', null, label), icon('close'));
}

/** Names and their values. Those without a value are left out. */
export function facts(all: Fact[]): View {
  const line = ([name, value]: Fact): Child =>
    !!value && [h('dt', null, name), h('dd', null, value)];
  return h('dl.facts', null, all.map(line));
}

/** A small, quiet remark. */
export function hint(...children: Child[]): View {
  return h('p.hint', null, children);
}

/** What stands in the middle of a page that has nothing to list. */
export function blank(name: IconName, title: string, text: Child, ...actions: Child[]): View {
  return h(
    'div.blank',
    { role: name === 'alert' ? 'alert' : 'status', class: name, key: name },
    h('span.badge', null, icon(name)),
    h('h2', null, title),
    h('p', null, text),
    h('div.actions', null, actions),
  );
}
