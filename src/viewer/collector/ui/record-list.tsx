import type { VNode } from 'preact';
import { severityOf } from '../../../reading/levels.js';
import { createMatcher } from '../../../reading/query/matcher.js';
import type { LogRecord } from '../../../record/record.js';
import { clock, day, oneLine, severityClass } from '../../components/format.js';
import { RecordText } from '../../components/record-text.js';
import { linkTo } from '../model/address.js';
import { useCollector } from '../model/collector.js';
import { nameOf } from './parts.js';

/** Records of any session, newest first. Each leads to its session at that moment. */
export function RecordList({ records }: { records: LogRecord[] }): VNode {
  const text = useCollector().address.get('text');
  const matcher = text ? createMatcher(text, false) : undefined;
  return (
    <div class="results">
      {records.map((record) => {
        const { id, session, level, logger } = record;
        const time = Date.parse(record.time);
        return (
          <a
            key={id}
            class={`row ${severityClass(severityOf(level))}`}
            href={linkTo({ session, record: id })}
          >
            <span class="time">
              {day(time)} {clock(time)}
            </span>
            <span class="level">{oneLine(level, 20)}</span>
            <span class="user">{nameOf(record)}</span>
            <span class="logger">{oneLine(logger, 100) || 'root'}</span>
            <RecordText record={record} matcher={matcher} />
          </a>
        );
      })}
    </div>
  );
}
