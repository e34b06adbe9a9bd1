import { plainJson } from '../platform/plain-json.js';
import { pageHtml } from './page-html.js';
import type { ReportInfo } from './report-info.js';

/** Whatever the records hold, the page can make no request. */
const POLICY = "default-src 'none'; script-src 'unsafe-inline'; img-src data:; form-action 'none'";
/** A multiple of three, so that the pieces' base64 can be joined. */
const PIECE_BYTES = 3 * 4096;

function base64(bytes: Uint8Array): string {
  let text = '';
  for (let at = 0; at < bytes.length; at += PIECE_BYTES) {
    text += btoa(String.fromCharCode(...bytes.subarray(at, at + PIECE_BYTES)));
  }
  return text;
}

/** Makes one HTML file of the viewer and some records. */
export type ReportPage = (info: ReportInfo, gzippedNdjson: Uint8Array) => string;

/** The viewer is two scripts, since as one chunk it would set off the size warning of an app's build. */
export async function loadReportPage(): Promise<ReportPage> {
  const [regexEngine, viewer] = await Promise.all([
    import('./regex-script.js?script'),
    import('./report-script.js?without=re2js&script'),
  ]);
  return (info, gzippedNdjson) =>
    pageHtml(
      'logspool report',
      `<meta http-equiv="Content-Security-Policy" content="${POLICY}">\n`,
      `<script type="application/json" id="info">${plainJson(info).replaceAll('<', '\\u003c')}</script>
<script type="application/gzip;base64" id="records">${base64(gzippedNdjson)}</script>
<script>${regexEngine.default}</script>
<script>${viewer.default}</script>`,
    );
}
