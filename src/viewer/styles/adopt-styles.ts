import base from './base.css';
import detail from './detail.css';
import frame from './frame.css';
import records from './records.css';
import sidebar from './sidebar.css';
import summary from './summary.css';

/** Styles a shadow root. A constructed sheet passes a CSP that refuses inline styles. */
export function adoptStyles(root: ShadowRoot): void {
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(base + frame + sidebar + records + detail + summary);
  root.adoptedStyleSheets = [sheet];
}
