import type { SessionRow } from '../../../protocol/collector-api.js';
import { count, duration, oneLine, plural } from '../../dom/format.js';
import { h, type View } from '../../dom/view.js';
import { changed, linkTo } from '../model/address.js';
import type { Collector } from '../model/collector.js';
import { releaseTag, table, when, who } from './cells.js';

const COLUMNS = {
  main: 'User',
  errors: 'Errors',
  version: 'Release',
  browser: 'Browser',
  length: 'Length',
  records: 'Records',
  seen: 'Last heard',
};

function sessionRow({ address, reports }: Collector, row: SessionRow): View {
  const { id, start, end, errors } = row;
  // The session opens on what it was found by.
  const foundBy = { error: address.get('error') ?? '', text: address.get('text') ?? '' };
  const href = linkTo(changed(new URLSearchParams({ session: id }), foundBy));
  const user = who(row);
  return h(
    'tr',
    { key: id },
    h(
      'td.main',
      null,
      h('a.cover', { href, class: !user && 'nameless' }, user || 'No user'),
      ' ',
      h('code.id', null, oneLine(id, 40)),
      reports.hasReportOf(id) && [' ', h('span.pill.info', null, 'report')],
    ),
    h('td.errors', null, errors > 0 && h('span.pill.error', null, plural(errors, 'error'))),
    h('td.version', null, releaseTag(row.app?.version)),
    h('td.browser', null, oneLine(row.browser ?? '', 60)),
    h('td.length', null, duration(Date.parse(end) - Date.parse(start))),
    h('td.records', null, count(row.count)),
    h('td.seen', null, when(end)),
  );
}

/** Sessions with their user, release, browser and errors. */
export function sessionTable(collector: Collector, rows: SessionRow[]): View {
  return table(
    'sessions',
    COLUMNS,
    rows.map((row) => sessionRow(collector, row)),
  );
}
