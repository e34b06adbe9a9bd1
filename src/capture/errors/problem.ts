// What each kind of error event says, in one shape.
import { redactorOf, type Spool } from '../../loggers/spool.js';
import { isError } from '../../values/is-error.js';
import { serialise } from '../../values/serialise.js';
import { maskScriptUrl, maskUrl, shortUrl } from '../urls.js';

/** Something that went wrong in the page. */
export interface Problem {
  message: string;
  data: { type: string; url?: string; [detail: string]: unknown };
  thrown?: unknown;
  /** The URL at fault before it was masked, for `ignore`. */
  address?: string;
}

/** Promise libraries make their own events, and keep the same fields in `detail`. */
export type RejectionEvent = PromiseRejectionEvent & { detail?: Partial<PromiseRejectionEvent> };

/** What was thrown, in one line. */
export function titleOf(thrown: unknown, spool: Spool): string {
  if (typeof thrown === 'string') return thrown;
  if (isError(thrown)) return [thrown.name, thrown.message].filter(Boolean).join(': ');
  return thrown === undefined ? 'undefined' : serialise(thrown, redactorOf(spool)).json;
}

function placeOf(spool: Spool, url: string, line: number, column: number): object {
  return url ? { url: maskScriptUrl(spool, url), line, column } : {};
}

export function uncaughtError(event: ErrorEvent, spool: Spool): Problem {
  const { error, message = 'error', filename, lineno, colno } = event;
  // Of an error in another origin's script, the browser gives only "Script error."
  const title = error == null ? message : titleOf(error, spool);
  return {
    message: `Uncaught ${title.replace(/^Uncaught /, '')}`,
    data: { type: 'uncaught', ...placeOf(spool, filename, lineno, colno) },
    thrown: error,
    address: filename,
  };
}

export function unhandledRejection(event: RejectionEvent, spool: Spool): Problem {
  const reason: unknown = event.detail?.reason ?? event.reason;
  return {
    message: `Unhandled rejection: ${titleOf(reason, spool)}`,
    data: { type: 'rejection' },
    thrown: reason,
  };
}

/** Takes back the record of an unhandled rejection. */
export function handledLate({ message }: Problem): Problem {
  return {
    message: message.replace('Unhandled rejection', 'Rejection handled late'),
    data: { type: 'rejection-handled' },
  };
}

/** Gives nothing for an element that has no address, and so loads nothing. */
export function failedResource(target: EventTarget | null, spool: Spool): Problem | undefined {
  const { localName: element, currentSrc, src, href } = target as HTMLImageElement & SVGAElement;
  // An SVG element's `href` is an object.
  const address: unknown = currentSrc || src || href?.baseVal || href;
  if (typeof address !== 'string' || !address) return undefined;
  const url = maskUrl(spool, address);
  return {
    message: `Failed to load <${element}> ${shortUrl(url)}`,
    data: { type: 'resource', element, url },
    address,
  };
}

export function policyViolation(event: SecurityPolicyViolationEvent, spool: Spool): Problem {
  const { effectiveDirective: directive, disposition } = event;
  const blocked = maskUrl(spool, event.blockedURI);
  const place = placeOf(spool, event.sourceFile, event.lineNumber, event.columnNumber);
  return {
    message: `CSP violation: ${directive} forbids ${blocked}`,
    data: { type: 'csp', directive, blocked, disposition, ...place },
    address: event.blockedURI,
  };
}
