import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { manifest } from '../../../scripts/entries.mjs';
import { installed, project, run } from '../support/project.mjs';

const read = (name) => readFileSync(installed('logspool', name), 'utf8');
const named = (pattern) => project.files.filter((name) => pattern.test(name));

test('publint finds nothing', async () => {
  expect(await run('.', 'publint', '--strict', project.tarball)).toContain('All good');
});

test('the types are right in every way of resolving them', async () => {
  // The worker is a script to serve, with nothing to import.
  const output = await run('.', 'attw', project.tarball, '--exclude-entrypoints', 'worker');
  expect(output).toContain('No problems found');
});

test('the tarball holds code, maps, types, licences and the manual, and nothing else', () => {
  const others = project.files.filter(
    (name) => !/^(dist\/.*\.(c?js(\.map)?|d\.ts)|docs\/.*\.(md|png))$/.test(name),
  );
  expect(others.sort()).toEqual([
    'CHANGELOG.md',
    'CONTRIBUTING.md',
    'LICENSE',
    'README.md',
    'SECURITY.md',
    'deploy/Dockerfile',
    'deploy/logspool.service',
    'dist/THIRD-PARTY-NOTICES.txt',
    'dist/types/package.json',
    'dist/vendor/web-vitals.LICENSE.txt',
    'package.json',
  ]);
  expect(read('LICENSE')).toContain('MIT License');
  expect(manifest).toMatchObject({ license: 'MIT', sideEffects: false });
  expect(Object.keys(manifest.dependencies)).toEqual([
    '@clickhouse/client',
    'magic-string',
    'node-sqlite3-wasm',
    'web-vitals',
  ]);
});

test('every script has a map, and every source is in its map or in the package', () => {
  expect(named(/\.c?js$/).filter((name) => !project.files.includes(`${name}.map`))).toEqual([]);
  const lost = named(/\.map$/).flatMap((name) => {
    const { sources, sourcesContent } = JSON.parse(read(name));
    return sources.filter(
      (source, index) =>
        !sourcesContent?.[index] && !existsSync(installed('logspool', dirname(name), source)),
    );
  });
  expect(lost).toEqual([]);
});

test('no file names the folder it was built in', () => {
  expect(project.files.filter((name) => read(name).includes(`${process.cwd()}/`))).toEqual([]);
  const sources = named(/\.map$/).flatMap((name) => JSON.parse(read(name)).sources);
  expect(sources.filter((source) => /^(\/|\w+:)/.test(source))).toEqual([]);
});

test('every library that the source imports has its licence in the notices', () => {
  const libraries = readdirSync('src', { recursive: true })
    .filter((name) => /\.tsx?$/.test(name))
    .flatMap((name) => [
      ...readFileSync(join('src', name), 'utf8').matchAll(/ from '((?:@[\w-]+\/)?[\w-]+)['/]/g),
    ])
    .map(([, name]) => name)
    .filter((name) => name in manifest.devDependencies && !(name in manifest.peerDependencies));
  const notices = read('dist/THIRD-PARTY-NOTICES.txt');
  expect(libraries).toContain('idb');
  expect(libraries.filter((name) => !notices.includes(`=\n${name} `))).toEqual([]);
});

/** A heading's anchor, as GitHub makes it. */
const anchorOf = (heading) =>
  heading
    .toLowerCase()
    .replace(/[^\w -]/g, '')
    .replaceAll(' ', '-');

test('every link in the manual leads to a file in the package, and to a heading there', () => {
  const dead = named(/\.md$/).flatMap((page) =>
    [...read(page).matchAll(/]\((?!\w+:)([^)#\s]*)(?:#([^)\s]+))?\)/g)]
      .filter(([, path, anchor]) => {
        const target = path ? join(dirname(page), path) : page;
        if (!project.files.includes(target)) return true;
        const headings = read(target).match(/(?<=^#+ ).*/gm) ?? [];
        return anchor && !headings.map(anchorOf).includes(anchor);
      })
      .map(([link]) => `${page}: ${link}`),
  );
  expect(dead).toEqual([]);
});

test('the lock file names no registry', () => {
  expect(readFileSync('package-lock.json', 'utf8')).not.toContain('"resolved"');
});
