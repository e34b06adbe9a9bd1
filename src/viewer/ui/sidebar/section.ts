import { type Child, h, type View } from '../../dom/view.js';

/** A part of the sidebar that folds. */
export function section(title: string, isOpen: boolean, ...children: Child[]): View {
  return h('details.section', { key: title, open: isOpen }, h('summary', null, title), children);
}

/** A line of the sidebar that can be chosen. */
export function choice(
  key: unknown,
  isPressed: boolean,
  onclick: () => void,
  ...children: Child[]
): View {
  return h('button.choice', { key, 'aria-pressed': isPressed, onclick }, children);
}
