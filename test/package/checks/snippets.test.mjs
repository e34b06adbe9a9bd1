import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { snippetsOf } from '../support/snippets.mjs';
import { compile, errorsOf } from './compile.mjs';

const pages = [
  'README.md',
  'CONTRIBUTING.md',
  ...readdirSync('docs').map((name) => `docs/${name}`),
].filter((path) => path.endsWith('.md'));

test("each of the docs' snippets type-checks by itself", () => {
  // Each is padded, so that an error gives the line in the page.
  const files = pages.flatMap((path) =>
    snippetsOf(path).map(({ line, extension, code }) => [
      `${path}.${line}.${extension}`,
      `${'\n'.repeat(line - 1)}${code}\nexport {};`,
    ]),
  );
  const program = compile(Object.fromEntries(files), {
    jsx: 'react-jsx',
    lib: ['es2023', 'dom', 'dom.iterable', 'dom.asynciterable'],
    types: ['node', 'vite/client'],
    skipLibCheck: true,
  });
  expect(files).not.toEqual([]);
  expect(errorsOf(program).map((error) => error.replace(/\.md\.\d+\.tsx?/, '.md'))).toEqual([]);
});
