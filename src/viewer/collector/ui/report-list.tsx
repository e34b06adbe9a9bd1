import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import type { UploadRow } from '../../../protocol/collector-api.js';
import { Button } from '../../components/controls.js';
import { classes, oneLine, size } from '../../components/format.js';
import { linkTo, parametersOf } from '../model/address.js';
import { useCollector } from '../model/collector.js';
import { AppTag, nameOf, ReleaseTag, When } from './parts.js';

const MAX_NOTE_CHARS = 2000;

function Report({ report }: { report: UploadRow }): VNode {
  const collector = useCollector();
  const { id, session, note, reference, browser } = report;
  return (
    <li class="report">
      <p class="byline">
        <b>{nameOf(report) || 'No user'}</b>
        {reference && (
          <code class="id" title="The reference that the user was given">
            {oneLine(reference, 40)}
          </code>
        )}
        <AppTag app={report.app?.name} />
        <ReleaseTag version={report.app?.version} />
        {browser && <span>{oneLine(browser, 60)}</span>}
        <When time={report.time} />
      </p>
      <p class={classes('words', !note && 'nameless')}>
        {note?.slice(0, MAX_NOTE_CHARS) || 'No note was written.'}
      </p>
      <div class="actions">
        <a class="button primary" href={linkTo({ report: id })}>
          Open the report
        </a>
        {session && (
          <a class="button" href={linkTo({ session })}>
            Session {oneLine(session, 16)}
          </a>
        )}
        <Button icon="download" onClick={() => collector.saveReport(id)}>
          Zip, {size(report.size)}
        </Button>
      </div>
    </li>
  );
}

/** The reports that users sent, with their notes. */
export function ReportList({ reports }: { reports: UploadRow[] }): VNode {
  const collector = useCollector();
  const [newest] = String(parametersOf('reports', collector.address)) ? [] : reports;
  useEffect(() => newest && collector.reports.markSeen(newest), [newest]);
  return (
    <ul class="reports">
      {reports.map((report) => (
        <Report key={report.id} report={report} />
      ))}
    </ul>
  );
}
