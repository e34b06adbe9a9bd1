// The script of report.html.
import { isObject } from '../reading/files/to-record.js';
import { fullPageRoot } from './full-page.js';
import type { ReportInfo } from './report-page.js';
import { fileSource } from './sources/file-source.js';
import { Viewer } from './viewer.js';

const textOf = (id: string): string => document.getElementById(id)!.textContent;

const { title, meta, warnings } = JSON.parse(textOf('info')) as ReportInfo;
const binary = atob(textOf('records'));
const bytes = new Uint8Array(binary.length);
for (let at = 0; at < bytes.length; at++) bytes[at] = binary.charCodeAt(at);

document.title = `${title} · logspool`;
const known = { meta: isObject(meta) ? meta : undefined, warnings };
const source = fileSource([new File([bytes], title)], known);
new Viewer(fullPageRoot(), source, { tab: meta ? 'summary' : 'records' }).focus('.viewer');
