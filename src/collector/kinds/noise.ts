// Tells the errors that are not the app's own. It needs no map, so a late one changes nothing.
import { isCrawler } from '../../reading/browser-name.js';
import { asText, isObject } from '../../reading/json-values.js';
import { isExtensionUrl } from '../../reading/stacks/stack-frames.js';
import { resolveLines, type StackLine } from '../../reading/stacks/stack-lines.js';
import type { LogRecord } from '../../record/record.js';
import type { Fault, Link } from './fault.js';
import { FETCH_FAILED } from './wording.js';

const SCRIPT_ERROR = /^(Uncaught )?Script error\.?$/;

/** Why an error is not the app's own. `cancelled` is a request that the user's leaving ended. */
export type Noise = 'extension' | 'cross-origin' | 'crawler' | 'cancelled';

export const isFetchFailure = ({ request, wording }: Link): boolean =>
  !!request || wording.text === FETCH_FAILED;

/** Without a map, our wrapper around `fetch` is known only as a proxy's trap. */
export const isFetchWrapper = ({ place, name }: StackLine): boolean =>
  !place && /(^|\.)apply$/.test(name);

const isExtension = ({ frame }: StackLine): boolean => isExtensionUrl(frame?.url ?? '');

function isFromExtension(link: Link): boolean {
  const lines = resolveLines(link.frames).filter((line) => line.own || isExtension(line));
  // Many extensions wrap `fetch`, and so are on top when a request of the app fails.
  const suspects = isFetchFailure(link)
    ? lines.filter((it) => !isFetchWrapper(it))
    : lines.slice(0, 1);
  return suspects.length > 0 && suspects.every(isExtension);
}

export function noiseOf(sample: LogRecord, { chain }: Fault): Noise | undefined {
  const { browser, logger, message, data, error } = sample;
  if (isCrawler(asText(browser))) return 'crawler';
  if (error?.cancelled === true) return 'cancelled';
  // Firefox names the script, but tells no more than the others.
  if (!error?.stack && SCRIPT_ERROR.test(asText(error?.message) || message)) return 'cross-origin';
  const withStack = chain.filter(({ frames }) => frames.length);
  if (withStack.length) return withStack.every(isFromExtension) ? 'extension' : undefined;
  const addresses = isObject(data) && logger.startsWith('capture.') ? [data.url, data.blocked] : [];
  return addresses.some((url) => isExtensionUrl(asText(url))) ? 'extension' : undefined;
}
