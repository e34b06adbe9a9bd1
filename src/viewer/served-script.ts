// The script of the page that `logspool view` serves.
import { fullPageRoot } from './full-page.js';
import type { Viewer } from './model/viewer.js';
import { mountViewer } from './mount-viewer.js';
import { servedSource } from './sources/served-source.js';

let hasShownSummary = false;

/** What is served is known only once it arrives. An export begins with its summary. */
function onDraw(viewer: Viewer): void {
  const { title, state } = viewer.log;
  document.title = `${title} · logspool`;
  if (hasShownSummary || !state.meta) return;
  hasShownSummary = true;
  if ((state.sources?.length ?? 0) < 2) viewer.set({ tab: 'summary' });
}

mountViewer(fullPageRoot(), servedSource(), { onDraw }).viewer.focus('.viewer');
