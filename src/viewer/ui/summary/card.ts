import { type Child, h, type View } from '../../dom/view.js';

/** A titled box on the summary. */
export function card(title: string, ...children: Child[]): View {
  return h('div.card', { key: title }, h('h3', null, title), children);
}
