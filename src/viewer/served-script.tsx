// The script of the page that `logspool view` serves.
import { render } from 'preact';
import { fullPageRoot } from './full-page.js';
import { servedSource } from './sources/served-source.js';
import { LogViewer, type ViewerPlace } from './ui/log-viewer.js';

function showTitle({ title }: ViewerPlace): void {
  document.title = `${title} · logspool`;
}

render(<LogViewer source={servedSource()} autoFocus onChange={showTitle} />, fullPageRoot());
