import type { SourceInfo } from '../../reading/logs.js';
import { button, iconButton } from '../dom/controls.js';
import { oneLine, plural } from '../dom/format.js';
import { icon } from '../dom/icons.js';
import { type Child, h } from '../dom/view.js';
import type { Viewer } from '../model/viewer.js';

/** More would leave no room for the records. The next is shown when one is dismissed. */
const MAX_SHOWN = 3;
const MAX_NOTES = 3;

interface Notice {
  text: string;
  tone: 'warn' | 'info';
  /** The log whose settings could answer it. */
  source?: SourceInfo;
}

/** Logs about which the same was assumed share a notice. */
function assumed(sources: SourceInfo[]): Notice[] {
  const bySentences = new Map<string, { source: SourceInfo; others: number }>();
  for (const source of sources) {
    const sentences = source.assumptions.map(({ text }) => text).join(' ');
    const group = bySentences.get(sentences);
    if (group) group.others++;
    else if (sentences) bySentences.set(sentences, { source, others: 0 });
  }
  return [...bySentences].map(([sentences, { source, others }]) => {
    const more = others ? ` and ${plural(others, 'other log')}` : '';
    return { text: `${oneLine(source.name, 100)}${more}: ${sentences}`, tone: 'info', source };
  });
}

function passedOver(notes: string[]): Notice {
  const more = notes.length > MAX_NOTES ? [`And ${notes.length - MAX_NOTES} more.`] : [];
  return { text: [...notes.slice(0, MAX_NOTES), ...more].join(' '), tone: 'info' };
}

function noticesOf({ log }: Viewer): Notice[] {
  const { warnings, notes = [], sources = [] } = log.state;
  return [
    ...warnings.map((text): Notice => ({ text, tone: 'warn' })),
    ...assumed(sources),
    ...(notes.length ? [passedOver(notes)] : []),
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
        source && button(null, 'Change', () => viewer.openSettings(source)),
        iconButton('close', 'Dismiss', dismiss),
      );
    });
}
