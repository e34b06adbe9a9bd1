import type { VNode } from 'preact';
import type { SessionRow } from '../../../protocol/collector-api.js';
import { classes, count, duration, oneLine, plural } from '../../components/format.js';
import { linkTo, pick } from '../model/address.js';
import { useCollector } from '../model/collector.js';
import { AppTag, nameOf, ReleaseTag, Table, When } from './parts.js';

const COLUMNS = {
  main: 'User',
  errors: 'Errors',
  version: 'Release',
  browser: 'Browser',
  length: 'Length',
  records: 'Records',
  seen: 'Last heard',
};

function Row({ row }: { row: SessionRow }): VNode {
  const { address, reports } = useCollector();
  const { id, start, end, errors } = row;
  // The session opens on what it was found by.
  const foundBy = pick(address, 'error', 'text');
  const user = nameOf(row);
  return (
    <tr>
      <td class="main">
        <a class={classes('cover', !user && 'nameless')} href={linkTo({ session: id }, foundBy)}>
          {user || 'No user'}
        </a>{' '}
        <code class="id">{oneLine(id, 40)}</code> <AppTag app={row.app?.name} />
        {reports.hasReportOf(id) && <span class="pill info">report</span>}
      </td>
      <td class="errors">
        {errors > 0 && <span class="pill error">{plural(errors, 'error')}</span>}
      </td>
      <td class="version">
        <ReleaseTag version={row.app?.version} />
      </td>
      <td class="browser">{oneLine(row.browser ?? '', 60)}</td>
      <td class="length">{duration(Date.parse(end) - Date.parse(start))}</td>
      <td class="records">{count(row.count)}</td>
      <td class="seen">
        <When time={end} />
      </td>
    </tr>
  );
}

/** Sessions with their user, release, browser and errors. */
export function SessionTable({ rows }: { rows: SessionRow[] }): VNode {
  return (
    <Table name="sessions" columns={COLUMNS}>
      {rows.map((row) => (
        <Row key={row.id} row={row} />
      ))}
    </Table>
  );
}
