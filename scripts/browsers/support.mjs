import { createRequire } from 'node:module';
import { manifest } from '../entries.mjs';

/** MDN's data on which browser has which feature since when. */
export const features = createRequire(import.meta.url)('@mdn/browser-compat-data');

/** The oldest browsers, from `browserslist`: `[['chrome', '111'], …]`. */
export const OLDEST = manifest.browserslist.map((line) => line.split(' >= '));

const isAtMost = (version, limit) =>
  version.replace('≤', '').localeCompare(limit, 'en', { numeric: true }) <= 0;

function supports(statements, version) {
  return [statements].flat().some(({ version_added: added, prefix, flags, alternative_name }) => {
    const isStandard = !prefix && !flags && !alternative_name;
    return isStandard && typeof added === 'string' && isAtMost(added, version);
  });
}

/** Those of the oldest browsers that lack a feature. One that MDN doesn't list is lacked by none. */
export function lackedBy(feature) {
  const support = feature?.__compat?.support;
  if (!support) return [];
  return OLDEST.filter(
    ([name, version]) => !supports(support[name === 'ios_saf' ? 'safari_ios' : name], version),
  ).map((browser) => browser.join(' '));
}
