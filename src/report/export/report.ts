import { reportPage } from '../../viewer/report-page.js';

/** An export's report.html: the viewer and the session in one file, which opens on the summary. */
export function renderReport(meta: object, gzippedNdjson: Uint8Array): string {
  return reportPage({ title: 'Bug report', meta }, gzippedNdjson);
}
