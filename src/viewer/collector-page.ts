import script from './collector-script.js?script';
import languageScript from './language-script.js?script';
import { pageHtml } from './page-html.js';

/** The collector's viewer: `html` is served at `/`, and `script` beside it at `/viewer.js`. */
export function collectorPage(): { html: string; script: string } {
  return {
    html: pageHtml('logspool collector', '', '<script src="viewer.js"></script>'),
    script: languageScript + script,
  };
}
