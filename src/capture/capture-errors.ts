import { getLogger } from '../loggers/logger.js';
import { defaultSpool, redactorOf } from '../loggers/spool.js';
import { isError, serialise, shorten } from '../values/serialise.js';
import { install, type Undo } from './install.js';
import { maskUrl, maskUrlsInText, maskUrlsInValue, shortUrl } from './mask-url.js';

const LOGGER = 'capture.errors';
/** More of one error than this is a loop, perhaps through an appender that fails on each record. */
const MAX_REPEATS_A_SECOND = 100;
const MAX_REMEMBERED_VIOLATIONS = 500;
const MAX_TITLE_CHARS = 500;

function titleOf(thrown: unknown): string {
  if (typeof thrown === 'string') return thrown;
  if (isError(thrown)) return [thrown.name, thrown.message].filter(Boolean).join(': ');
  return thrown === undefined ? 'undefined' : serialise(thrown, redactorOf(defaultSpool())).json;
}

function locationOf(url: string, line: number, column: number): object {
  return url ? { url: maskUrl(url), line, column } : {};
}

/** Logs errors, and holds back one that keeps coming. The next record says how often it did. */
function createReporter(): (message: string, data: object, thrown?: unknown) => void {
  let last = { message: '', since: 0, count: 0 };
  return (message, data, thrown) => {
    const now = performance.now();
    const skipped = last.count - MAX_REPEATS_A_SECOND;
    if (message !== last.message || now - last.since > 1000) {
      if (skipped > 0) data = { ...data, repeatsSkippedBefore: skipped };
      last = { message, since: now, count: 0 };
    }
    if (++last.count > MAX_REPEATS_A_SECOND) return;
    const text = shorten(
      redactorOf(defaultSpool()).maskText(maskUrlsInText(message)),
      MAX_TITLE_CHARS,
    );
    getLogger(LOGGER).error(text, data, thrown == null ? undefined : maskUrlsInValue(thrown));
  };
}

/** Logs uncaught errors, unhandled rejections, failed resources and CSP violations to `capture.errors`. */
export function captureErrors(): Undo {
  return install(LOGGER, ({ listen }) => {
    const report = createReporter();

    listen<ErrorEvent>('error', (event) => {
      const { target, error, message, filename, lineno, colno } = event;
      if (target === self) {
        // Of an error in another origin's script, the browser gives only "Script error."
        const title = error == null ? (message ?? 'error') : titleOf(error);
        const data = { type: 'uncaught', ...locationOf(filename, lineno, colno) };
        return report(`Uncaught ${title.replace(/^Uncaught /, '')}`, data, error);
      }
      const {
        localName: element,
        currentSrc,
        src,
        href,
      } = target as HTMLImageElement & HTMLLinkElement;
      // An SVG element's `href` is an object.
      const address = currentSrc || src || (Object(href) as SVGAnimatedString).baseVal || href;
      if (typeof address !== 'string' || !address) return;
      const url = maskUrl(address);
      report(`Failed to load <${element}> ${shortUrl(url)}`, { type: 'resource', element, url });
    });

    listen<PromiseRejectionEvent>('unhandledrejection', ({ reason }) =>
      report(`Unhandled rejection: ${titleOf(reason)}`, { type: 'rejection' }, reason),
    );

    // Each is logged once, or a policy that blocks the shipping would be violated without end.
    const violations = new Set<string>();
    listen<SecurityPolicyViolationEvent>('securitypolicyviolation', (event) => {
      const { effectiveDirective: directive, disposition } = event;
      const blocked = maskUrl(event.blockedURI);
      const place = locationOf(event.sourceFile, event.lineNumber, event.columnNumber);
      const data = { type: 'csp', directive, blocked, disposition, ...place };
      const key = JSON.stringify(data);
      if (violations.has(key)) return;
      if (violations.size >= MAX_REMEMBERED_VIOLATIONS) violations.clear();
      violations.add(key);
      const level = disposition === 'report' ? 'warn' : 'error';
      getLogger(LOGGER)[level](`CSP violation: ${directive} forbids ${blocked}`, data);
    });
  });
}
