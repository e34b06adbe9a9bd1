import { expect, test } from 'vitest';
import { browserEntries, entries } from '../../../scripts/entries.mjs';
import { importTool } from '../support/project.mjs';
import { compile, errorsOf } from './compile.mjs';

const appUsing = (chosen) => `
${chosen.map(({ specifier }, index) => `export * as entry${index} from '${specifier}';`).join('\n')}
import { getLogger, rollingFile } from 'logspool';
getLogger('shop').info('item added', { sku: 'A-17' });
// @ts-expect-error The types are not \`any\`.
rollingFile({ maxBackups: 'five' });
`;

test('a browser app needs no types of Node', () => {
  const program = compile({ 'browser.ts': appUsing(browserEntries) });
  expect(errorsOf(program)).toEqual([]);
  expect(program.getSourceFiles().filter(({ fileName }) => /@types/.test(fileName))).toEqual([]);
});

test('a browser app may be on TypeScript 5.0', async () => {
  const { default: ts } = await importTool('typescript5');
  expect(errorsOf(compile({ 'older.ts': appUsing(browserEntries) }, {}, ts), ts)).toEqual([]);
});

const NODE = { module: 'nodenext', moduleResolution: 'nodenext', types: ['node'] };

test('under nodenext, modules and CommonJS get the same types', () => {
  const files = { 'both.mts': appUsing(entries), 'both.cts': appUsing(entries) };
  expect(errorsOf(compile(files, NODE))).toEqual([]);
});

test('a server needs no types of the DOM, nor those of the optional clients', () => {
  const server = appUsing(entries.filter(({ name }) => name === 'collector'));
  expect(errorsOf(compile({ 'server.mts': server }, { ...NODE, lib: ['es2022'] }))).toEqual([]);
});
