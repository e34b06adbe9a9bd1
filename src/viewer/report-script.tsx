// The script of report.html.
import { render } from 'preact';
import { isObject } from '../reading/json-values.js';
import { fullPageRoot } from './full-page.js';
import type { ReportInfo } from './report-info.js';
import { fileSource } from './sources/file-source.js';
import { lazyResolver } from './sources/lazy-resolver.js';
import { picked } from './sources/picked-files.js';
import { LogViewer } from './ui/log-viewer.js';

const textOf = (id: string): string => document.getElementById(id)?.textContent ?? '';

const { title, meta, warnings, maps = [] } = JSON.parse(textOf('info')) as ReportInfo;
const binary = atob(textOf('records'));
const bytes = new Uint8Array(binary.length);
for (let at = 0; at < bytes.length; at++) bytes[at] = binary.charCodeAt(at);

document.title = `${title} · logspool`;
const known = { meta: isObject(meta) ? meta : undefined, warnings };
const source = {
  ...fileSource([picked(new File([bytes], title))], known),
  resolverFor: lazyResolver(async () => maps),
};
render(<LogViewer source={source} autoFocus />, fullPageRoot());
