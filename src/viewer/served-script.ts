// The script of the page that `logspool view` serves.
import { fullPageRoot } from './full-page.js';
import type { Viewer } from './model/viewer.js';
import { mountViewer } from './mount-viewer.js';
import { servedSource } from './sources/served-source.js';

function onDraw({ log }: Viewer): void {
  document.title = `${log.title} · logspool`;
}

mountViewer(fullPageRoot(), servedSource(), { onDraw }).viewer.focus('.viewer');
