import { pageHtml } from './page-html.js';
import script from './served-script.js?script';

/** The page of `logspool view`: `html` is served at `/`, and `script` beside it at `/viewer.js`. */
export function servedPage(): { html: string; script: string } {
  return { html: pageHtml('logspool', '', '<script src="viewer.js"></script>'), script };
}
