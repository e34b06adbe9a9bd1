import type { SourceInfo } from '../../reading/logs.js';
import { button, iconButton } from '../dom/controls.js';
import { oneLine, plural } from '../dom/format.js';
import { icon } from '../dom/icons.js';
import { type Child, h } from '../dom/view.js';
import type { Viewer } from '../model/viewer.js';

/** More would leave no room for the records. The next is shown when one is dismissed. */
const MAX_SHOWN = 3;

interface Notice {
  text: string;
  tone: 'warn' | 'info';
  /** The log whose settings could answer it. */
  source?: SourceInfo;
}

function noticesOf({ log }: Viewer): Notice[] {
  const { warnings, notes = [], sources = [] } = log.state;
  const assumed = sources
    .filter(({ assumptions }) => assumptions.length)
    .map((source): Notice => {
      const sentences = source.assumptions.map(({ text }) => text).join(' ');
      return { text: `${oneLine(source.name, 100)}: ${sentences}`, tone: 'info', source };
    });
  const more = notes.length > 1 ? ` And ${plural(notes.length - 1, 'other file')}.` : '';
  return [
    ...warnings.map((text): Notice => ({ text, tone: 'warn' })),
    ...assumed,
    ...notes.slice(0, 1).map((text): Notice => ({ text: text + more, tone: 'info' })),
  ];
}

/** What could not be read, what was assumed, and what was passed over. */
export function notices(viewer: Viewer): Child {
  const { dismissedNotices, adjusting } = viewer.screen;
  const isDue = ({ text, source }: Notice): boolean =>
    !dismissedNotices.includes(text) && !(source && source.name === adjusting?.name);
  return noticesOf(viewer)
    .filter(isDue)
    .slice(0, MAX_SHOWN)
    .map(({ text, tone, source }) => {
      const dismiss = (): void => viewer.set({ dismissedNotices: [...dismissedNotices, text] });
      return h(
        'div.notice',
        { key: text, class: tone, role: tone === 'warn' ? 'alert' : 'status' },
        icon(tone === 'warn' ? 'alert' : 'info'),
        h('span', null, text),
        source && button(null, 'Change', () => viewer.set({ adjusting: source })),
        iconButton('close', 'Dismiss', dismiss),
      );
    });
}
