// What each kind of error event says, in one shape.
import { isError } from '../../values/is-error.js';
import type { Redactor } from '../../values/redactor.js';
import { serialise } from '../../values/serialise.js';
import { shortUrl, withoutContent } from '../urls.js';

/** Something that went wrong in the page. */
export interface Problem {
  message: string;
  data: { type: string; url?: string; [detail: string]: unknown };
  thrown?: unknown;
}

/** Promise libraries make their own events, and keep the same fields in `detail`. */
export type RejectionEvent = PromiseRejectionEvent & { detail?: Partial<PromiseRejectionEvent> };

/** What was thrown, in one line. */
export function titleOf(thrown: unknown, redactor: Redactor): string {
  if (typeof thrown === 'string') return thrown;
  if (isError(thrown)) return [thrown.name, thrown.message].filter(Boolean).join(': ');
  return thrown === undefined ? 'undefined' : serialise(thrown, redactor).json;
}

function placeOf(url: string, line: number, column: number): object {
  return url ? { url: withoutContent(url), line, column } : {};
}

export function uncaughtError(event: ErrorEvent, redactor: Redactor): Problem {
  const { error, message = 'error', filename, lineno, colno } = event;
  // Of an error in another origin's script, the browser gives only "Script error."
  const title = error == null ? message : titleOf(error, redactor);
  return {
    message: `Uncaught ${title.replace(/^Uncaught /, '')}`,
    data: { type: 'uncaught', ...placeOf(filename, lineno, colno) },
    thrown: error,
  };
}

export function unhandledRejection(event: RejectionEvent, redactor: Redactor): Problem {
  const reason: unknown = event.detail?.reason ?? event.reason;
  return {
    message: `Unhandled rejection: ${titleOf(reason, redactor)}`,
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
export function failedResource(target: EventTarget | null): Problem | undefined {
  const { localName: element, currentSrc, src, href } = target as HTMLImageElement & SVGAElement;
  // An SVG element's `href` is an object.
  const address: unknown = currentSrc || src || href?.baseVal || href;
  if (typeof address !== 'string' || !address) return undefined;
  const url = withoutContent(address);
  return {
    message: `Failed to load <${element}> ${shortUrl(url)}`,
    data: { type: 'resource', element, url },
  };
}

export function policyViolation(event: SecurityPolicyViolationEvent): Problem {
  const { effectiveDirective: directive, disposition } = event;
  const blocked = withoutContent(event.blockedURI);
  const place = placeOf(event.sourceFile, event.lineNumber, event.columnNumber);
  return {
    message: `CSP violation: ${directive} forbids ${blocked}`,
    data: { type: 'csp', directive, blocked, disposition, ...place },
  };
}
