import { outsideZone } from '../platform/outside-zone.js';
import { parseUrl } from '../platform/url.js';
import {
  applyLog4j,
  checkOptions,
  type Log4jOptions,
  type Log4jResult,
  OPTION_KEYS,
} from './configure-log4j.js';
import { fetchSource } from './fetch-source.js';
import { Log4jError } from './problems.js';

/** The options of `configureDefault`. */
export interface DefaultOptions extends Log4jOptions {
  /** The folder to look in. The default is the site's root. */
  base?: string | URL;
}

/**
 * log4j's default look-up: the file named by the variable `log4j.configuration`, or else log4j.xml,
 * then log4j.properties. Records logged meanwhile are held. Rejects when there is no such file.
 */
export function configureDefault(
  options: DefaultOptions = {},
): Promise<Log4jResult & { url: string }> {
  return outsideZone(() => findAndApply(options));
}

async function findAndApply(options: DefaultOptions): Promise<Log4jResult & { url: string }> {
  checkOptions('configureDefault', options, `${OPTION_KEYS} base`);
  const here = globalThis.document?.baseURI ?? globalThis.location?.href;
  const folder = parseUrl(`${options.base ?? '/'}`.replace(/\/?$/, '/'), here);
  const chosen = options.variables?.['log4j.configuration'];
  const names = chosen ? [`${chosen}`] : ['log4j.xml', 'log4j.properties'];
  for (const name of names) {
    const url = parseUrl(name, folder.href).href;
    const bytes = await fetchSource(url);
    if (bytes) return { ...applyLog4j(bytes, options), url };
  }
  throw new Log4jError(`there is no ${names.join(' or ')} at ${folder}`);
}
