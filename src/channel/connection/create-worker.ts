import { attempt } from '../../platform/attempt.js';
import { urlClass } from '../../platform/url.js';

interface TrustedTypes {
  createPolicy(name: string, rules: Policy): Policy;
}

interface Policy {
  createScriptURL(url: string): string;
}

const PLAIN_URLS: Policy = { createScriptURL: String };

/** Asked for only once, since each refusal counts as a violation. */
let policy: Policy | undefined;

/** The URL in a form that Trusted Types let a worker start from. */
function trustedUrl(url: string): string {
  // Made before it is known to be needed, since a refused plain URL counts as a violation too.
  const { trustedTypes } = globalThis as { trustedTypes?: TrustedTypes };
  policy ??= attempt(() => trustedTypes?.createPolicy('logspool', PLAIN_URLS)) ?? PLAIN_URLS;
  return policy.createScriptURL(url);
}

/** Whether the URL is on a CDN, or is a data URL. No worker can start from there. */
export function isForeign(url: string): boolean {
  // A script may have taken the global for its own. In a blank or sandboxed frame the two differ.
  const own = /^null$|:\/\//.test(origin) ? origin : location.origin;
  return /^(http|data)/.test(url) && !url.startsWith(`${own}/`);
}

function workerAt(url: string): Worker {
  return new Worker(trustedUrl(url), { name: 'logspool' });
}

export function workerFromText(text: string): Worker {
  return workerAt(urlClass().createObjectURL(new Blob([text], { type: 'text/javascript' })));
}

/** A file on another origin is loaded by a worker that starts on the page's. */
export function workerFromFile(url: string): Worker {
  return isForeign(url) ? workerFromText(`importScripts(${JSON.stringify(url)})`) : workerAt(url);
}
