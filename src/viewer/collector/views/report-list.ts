import type { UploadRow } from '../../../protocol/collector-api.js';
import { button } from '../../dom/controls.js';
import { oneLine, size } from '../../dom/format.js';
import { h, type View } from '../../dom/view.js';
import { linkTo } from '../model/address.js';
import type { Collector } from '../model/collector.js';
import { releaseTag, when, who } from './cells.js';

const MAX_NOTE_CHARS = 2000;

function reportCard(collector: Collector, report: UploadRow): View {
  const { id, session, note, reference } = report;
  return h(
    'li.report',
    { key: id },
    h(
      'p.byline',
      null,
      h('b', null, who(report) || 'No user'),
      reference &&
        h('code.id', { title: 'The reference that the user was given' }, oneLine(reference, 40)),
      releaseTag(report.app?.version),
      report.browser && h('span', null, oneLine(report.browser, 60)),
      when(report.time),
    ),
    h(
      'p.words',
      { class: !note && 'nameless' },
      note?.slice(0, MAX_NOTE_CHARS) || 'No note was written.',
    ),
    h(
      'div.actions',
      null,
      h('a.button.primary', { href: linkTo({ report: id }) }, 'Open the report'),
      session && h('a.button', { href: linkTo({ session }) }, `Session ${oneLine(session, 16)}`),
      button('download', `Zip, ${size(report.size)}`, () => void collector.saveReport(id)),
    ),
  );
}

/** The reports that users sent, with their notes. */
export function reportList(collector: Collector, reports: UploadRow[]): View {
  return h(
    'ul.reports',
    null,
    reports.map((report) => reportCard(collector, report)),
  );
}
