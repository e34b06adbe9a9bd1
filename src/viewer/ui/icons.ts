import { h, type View } from './dom.js';

const PATHS = {
  logo: 'M3 2.5h10M3 13.5h10M5 5.5l6-.5M5 8.2l6-.5M5 11l6-.5',
  filters: 'M2 4h12M4.5 8h7M6.5 12h3',
  search: 'M12 7A5 5 0 1 1 2 7a5 5 0 0 1 10 0ZM10.7 10.7 14 14',
  open: 'M2 12.5v-9h4l1.5 2H14v7Z',
  download: 'M8 2v8M4.5 7 8 10.5 11.5 7M2.5 13.5h11',
  close: 'm4 4 8 8M12 4l-8 8',
  up: 'm4 10 4-4 4 4',
  down: 'm4 6 4 4 4-4',
  right: 'm6 4 4 4-4 4',
  add: 'M8 3.5v9M3.5 8h9',
  hide: 'M13.5 8a5.5 5.5 0 1 1-11 0 5.5 5.5 0 0 1 11 0ZM5.5 8h5',
  copy: 'M5.5 5.5h8v8h-8ZM10.5 3.5v-1h-8v8h1',
  around: 'M2.5 8h11M5.5 4.5 8 2l2.5 2.5M5.5 11.5 8 14l2.5-2.5',
  keys: 'M1.5 4h13v8h-13ZM4.5 6.7h0M8 6.7h0M11.5 6.7h0M5.5 9.5h5',
  lock: 'M3.5 7.5h9v6h-9ZM5.5 7.5V5a2.5 2.5 0 0 1 5 0v2.5',
  alert: 'M8 2l6.5 11.5h-13ZM8 6.5v3M8 11.5h0',
};

export type IconName = keyof typeof PATHS;

/** A decorative icon in the colour of the text. */
export function icon(name: IconName): View {
  return h(
    'svg.icon',
    { viewBox: '0 0 16 16', 'aria-hidden': true },
    h('path', { d: PATHS[name] }),
  );
}

/** A button that shows only an icon. */
export function iconButton(name: IconName, label: string, onclick: () => void, props = {}): View {
  const all = { type: 'button', 'aria-label': label, title: label, onclick, ...props };
  return h('button.icon-button', all, icon(name));
}

/** A button with a label, which a narrow screen may hide if there is an icon. */
export function button(
  name: IconName | null,
  label: string,
  onclick: (event: Event) => void,
  props = {},
): View {
  const all = { type: 'button', key: label, onclick, ...props };
  return h('button.button', all, name && icon(name), h('span.label', null, label));
}
