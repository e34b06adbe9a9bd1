import { existsSync, readFileSync } from 'node:fs';

export const manifest = JSON.parse(readFileSync(new URL('../package.json', import.meta.url)));

/** An entry that joins several folders has its source in src/entries/, above them all. */
function sourceOf(name, path) {
  const isJoined = existsSync(new URL(`../src/entries/${name}.ts`, import.meta.url));
  return isJoined ? `entries/${name}` : path;
}

function toEntry([subpath, targets]) {
  const name = subpath.slice(2) || manifest.name;
  const path = targets.default.replace(/^\.\/dist\/|\.js$/g, '');
  return { specifier: manifest.name + subpath.slice(1), name, path, source: sourceOf(name, path) };
}

/**
 * The entries with types, from `exports`. For `logspool/store`, `name` is `store`, `path` under
 * dist/ is `store/index`, and `source` under src/ is `entries/store`.
 */
export const entries = Object.entries(manifest.exports)
  .filter(([, targets]) => targets.types)
  .map(toEntry);

export const browserEntries = entries.filter(({ name }) => !['collector', 'plugin'].includes(name));
