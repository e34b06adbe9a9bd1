import { transformSync } from 'esbuild';
import { OLDEST } from './support.mjs';

const TARGET = OLDEST.map(([name, version]) => name.replace('_saf', '') + version);

/**
 * The first line that esbuild has to rewrite for the oldest browsers. A lookbehind counts too, since
 * on a still older Safari its syntax error would take the app's own bundle down.
 */
export function findNewSyntax(code) {
  const linesFor = (options) => transformSync(code, options).code.split('\n');
  // esbuild counts `\p{…}` as missing until a browser knows the latest Unicode.
  const supported = {
    'regexp-lookbehind-assertions': false,
    'regexp-unicode-property-escapes': true,
  };
  const lowered = new Set(linesFor({ target: TARGET, supported }));
  return linesFor({ target: 'esnext' }).find((line) => !lowered.has(line));
}
