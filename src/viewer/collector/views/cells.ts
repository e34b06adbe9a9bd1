// What the collector's lists have in common.
import type { SessionRow, Subject } from '../../../protocol/collector-api.js';
import { asText } from '../../../reading/json-values.js';
import { userOf } from '../../../reading/view/subject.js';
import { button } from '../../dom/controls.js';
import { ago, dayAndClock, oneLine } from '../../dom/format.js';
import { type Child, h, type View } from '../../dom/view.js';
import type { Collector } from '../model/collector.js';

const MAX_MDC_SHOWN = 3;

/** A time as how long ago it was, and in full under the pointer. */
export function when(time: string): View {
  return h('time', { datetime: time, title: dayAndClock(Date.parse(time)) }, ago(Date.parse(time)));
}

/** Who it was: the user, or else the start of the MDC. It is empty if there is no MDC. */
export function who({ mdc = {} }: Pick<SessionRow, 'mdc'>): string {
  const pairs = Object.entries(mdc).slice(0, MAX_MDC_SHOWN);
  const text =
    userOf(mdc)?.value ?? pairs.map(([key, value]) => `${key}=${asText(value)}`).join(' ');
  return oneLine(text, 100);
}

/** A release's version. */
export function releaseTag(version: unknown): Child {
  const text = oneLine(asText(version), 60);
  return text && h('span.release', { title: `Release ${text}` }, text);
}

/** A table whose rows become cards on a phone. Each column is a class and a heading. */
export function table(name: string, columns: Record<string, string>, rows: View[]): View {
  const headings = Object.entries(columns).map(([column, text]) =>
    h(`th.${column}`, { scope: 'col' }, text),
  );
  return h(
    `table.grid.${name}`,
    null,
    h('thead', null, h('tr', null, headings)),
    h('tbody', null, rows),
  );
}

/** The button that asks devices for what they kept. A token that may only read gets none. */
export function pullButton(collector: Collector, subject: Subject, label: string): Child {
  const isOrdered = collector.pulls.isOrdered(subject);
  return (
    collector.access.mayChange &&
    button('pull', isOrdered ? 'Pull ordered' : label, () => void collector.pull(subject), {
      key: 'pull',
      title: 'Ask the device for the records that it kept but never shipped',
      disabled: isOrdered,
    })
  );
}
