import { readFileSync } from 'node:fs';

export const manifest = JSON.parse(readFileSync(new URL('../package.json', import.meta.url)));

/** The entries with types, from `exports`: `{ specifier: 'logspool/store', path: 'store/index', name: 'store' }`. */
export const entries = Object.entries(manifest.exports)
  .filter(([, targets]) => targets.types)
  .map(([subpath, targets]) => ({
    specifier: manifest.name + subpath.slice(1),
    path: targets.default.replace(/^\.\/dist\/|\.js$/g, ''),
    name: subpath.slice(2) || manifest.name,
  }));

export const browserEntries = entries.filter(({ name }) => name !== 'collector');
