import { recordOf, type Row } from '../../../reading/view/record-table.js';
import { beatOf, eventTimeOf, stepsBefore } from '../../../reading/view/story.js';
import { duration, severityClass } from '../../dom/format.js';
import { icon } from '../../dom/icons.js';
import { type Child, h, type View } from '../../dom/view.js';
import type { Viewer } from '../../model/viewer.js';
import { recordText } from '../parts/record-text.js';

/** The steps that led to a row, each a way to its record. Nothing if there were none. */
export function stepList(viewer: Viewer, row: Row): Child {
  const end = eventTimeOf(row);
  const step = (earlier: Row): View => {
    const record = recordOf(earlier);
    const beat = beatOf(record);
    const hasOwnIcon = beat && beat !== 'request';
    const props = {
      class: severityClass(earlier.origin.severity),
      onclick: () => viewer.inspect(earlier),
    };
    const lead = `−${duration(Math.max(0, end - earlier.time))}`;
    const sign = !hasOwnIcon && icon(beat ?? 'record');
    return h(
      'li',
      null,
      h('button.step', props, h('span.lead', null, lead), sign, recordText(record)),
    );
  };
  const steps = stepsBefore(viewer.log.scope.rows, row);
  return steps.length > 0 && h('ol.steps', null, steps.map(step));
}
