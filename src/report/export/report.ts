import { loadReportPage } from '../../viewer/report-page.js';
import type { Renderer } from './zip-session.js';

/** Makes an export's report.html: the viewer and the session in one file, which opens on the summary. */
export async function createRenderer(): Promise<Renderer> {
  const reportPage = await loadReportPage();
  return (meta, gzippedNdjson) => reportPage({ title: 'Bug report', meta }, gzippedNdjson);
}
