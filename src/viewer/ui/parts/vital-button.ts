import type { Vital } from '../../../reading/view/visits.js';
import { duration } from '../../dom/format.js';
import { h, type View } from '../../dom/view.js';
import type { Viewer } from '../../model/viewer.js';

const TONES = new Map([
  ['good', 'good'],
  ['needs-improvement', 'warn'],
  ['poor', 'error'],
]);

/** A web vital, which leads to its record. */
export function vitalButton(viewer: Viewer, { row, name, value, rating }: Vital): View {
  return h(
    'button.vital',
    { class: TONES.get(rating), title: rating, onclick: () => viewer.inspect(row) },
    h('span.name', null, name),
    ' ',
    h('b', null, name === 'CLS' ? value.toFixed(2) : duration(value)),
    ' ',
    h('span.rating', null, h('span.dot'), h('span.word', null, rating.replace('-', ' '))),
  );
}
