import type { VNode } from 'preact';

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
  route: 'M3.5 14V2.5M3.5 3h9l-2 2.8 2 2.7h-9',
  interaction: 'M4 2.5l8.5 6-4 .9-2 3.8Z',
  request: 'M2.5 5.5h10L10 3M13.5 10.5h-10L6 13',
  hang: 'M4 2h8M4 14h8M5 2c0 4 6 8 6 12M11 2c0 4-6 8-6 12',
  crash: 'M9 1.5 3.5 9H8l-1 5.5L12.5 7H8Z',
  record: 'M3 4.5h10M3 8h6M3 11.5h8',
  link: 'm6.5 9.5 3-3M7 4.5l1-1a3.1 3.1 0 0 1 4.5 4.5l-1 1M9 11.5l-1 1A3.1 3.1 0 0 1 3.5 8l1-1',
  pull: 'M4.5 1.5h7v13h-7ZM8 10V5M6 7l2-2 2 2',
  report: 'M2 3h12v8H7.5l-3 2.5V11H2Z',
  info: 'M14 8A6 6 0 1 1 2 8a6 6 0 0 1 12 0ZM8 7.5V11M8 5.2h0',
  settings:
    'M2 5h7M12 5h2M2 11h2M7 11h7M12 5a1.5 1.5 0 1 1-3 0 1.5 1.5 0 0 1 3 0ZM7 11a1.5 1.5 0 1 1-3 0 1.5 1.5 0 0 1 3 0Z',
  check: 'm3 8.5 3.5 3.5L13 4.5',
  bell: 'M4 11.5V7a4 4 0 0 1 8 0v4.5M2.5 11.5h11M7 14h2',
  refresh: 'M13 6.5A5.2 5.2 0 1 0 13 10M13.5 2.5v4h-4',
};

/** The icons that there are. */
export type IconName = keyof typeof PATHS;

/** A decorative icon in the colour of the text. */
export function Icon({ name }: { name: IconName }): VNode {
  return (
    <svg class="icon" viewBox="0 0 16 16" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
