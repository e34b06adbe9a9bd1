import { severityOf } from '../../../reading/levels.js';
import { createMatcher } from '../../../reading/query/matcher.js';
import type { LogRecord } from '../../../record/record.js';
import { clock, day, oneLine, severityClass } from '../../dom/format.js';
import { h, type View } from '../../dom/view.js';
import { recordText } from '../../ui/parts/record-text.js';
import { linkTo } from '../model/address.js';
import type { Collector } from '../model/collector.js';
import { who } from './cells.js';

/** Records of any session, newest first. Each leads to its session at that moment. */
export function recordResults({ address }: Collector, records: LogRecord[]): View {
  const text = address.get('text');
  const matcher = text ? createMatcher(text, false) : undefined;
  const result = (record: LogRecord): View => {
    const { id, session, level, logger } = record;
    const time = Date.parse(record.time);
    const href = linkTo({ session, record: id });
    return h(
      'a.row',
      { key: id, href, class: severityClass(severityOf(level)) },
      h('span.time', null, `${day(time)} ${clock(time)}`),
      h('span.level', null, oneLine(level, 20)),
      h('span.user', null, who(record)),
      h('span.logger', null, oneLine(logger, 100) || 'root'),
      recordText(record, matcher),
    );
  };
  return h('div.results', null, records.map(result));
}
