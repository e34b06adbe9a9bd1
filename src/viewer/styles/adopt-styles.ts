import theme from './theme.css';
import base from './base.css';
import frame from './frame.css';
import header from './header.css';
import statusBar from './status-bar.css';
import sidebar from './sidebar.css';
import filterBar from './filter-bar.css';
import histogram from './histogram.css';
import events from './events.css';
import rows from './rows.css';
import detail from './detail.css';
import stack from './stack.css';
import sources from './sources.css';
import summary from './summary.css';

const SHEETS = [
  theme,
  base,
  frame,
  header,
  statusBar,
  sidebar,
  filterBar,
  histogram,
  events,
  rows,
  detail,
  stack,
  sources,
  summary,
];

/** Styles a shadow root. A constructed sheet passes a CSP that refuses inline styles. */
export function adoptStyles(root: ShadowRoot, moreStyles = ''): void {
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(SHEETS.join('') + moreStyles);
  root.adoptedStyleSheets = [sheet];
}
