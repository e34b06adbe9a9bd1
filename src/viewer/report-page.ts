import { plainJson } from '../platform/plain-json.js';
import { pageHtml } from './page-html.js';
import type { ReportInfo } from './report-info.js';
import script from './report-script.js?script';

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

/** The viewer and some records as one HTML file. */
export function reportPage(info: ReportInfo, gzippedNdjson: Uint8Array): string {
  return pageHtml(
    'logspool report',
    `<meta http-equiv="Content-Security-Policy" content="${POLICY}">\n`,
    `<script type="application/json" id="info">${plainJson(info).replaceAll('<', '\\u003c')}</script>
<script type="application/gzip;base64" id="records">${base64(gzippedNdjson)}</script>
<script>${script}</script>`,
  );
}
