import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { readPublicApi } from './public-api.mjs';

const REPORT = resolve('api-report.txt');
const HEAD = `The public API, from the package's types. After a change that you mean to make, write it again:
npm run check:package -- api --update`;

const api = readPublicApi();

const section = (title, symbols) =>
  symbols.length ? [`==== ${title} ====`, ...symbols.map(({ text }) => text)] : [];

test('the public API is as api-report.txt says', async () => {
  const parts = api.flatMap(({ specifier, exported, implied }) => [
    ...section(specifier, exported),
    ...section(`${specifier}: used above, but not exported`, implied),
  ]);
  // Vitest would write a missing file and pass.
  expect(existsSync(REPORT)).toBe(true);
  await expect(`${[HEAD, ...parts].join('\n\n')}\n`).toMatchFileSnapshot(REPORT);
});

test.each(api)('every export of $specifier has a doc comment', ({ exported }) => {
  expect(exported).not.toEqual([]);
  expect(exported.filter(({ isDocumented }) => !isDocumented).map(({ name }) => name)).toEqual([]);
});
