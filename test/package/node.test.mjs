import { expect, test } from 'vitest';
import { entries, manifest } from '../../scripts/entries.mjs';
import { run } from './support/project.mjs';

// `run` waits for the process to end by itself, so a timer or a port left open fails these tests.

test('Node imports and requires every entry with no side effect, and logs to the console', async () => {
  const [line, json, ...rest] = (await run('runners', 'node', 'import-all.mjs')).trim().split('\n');
  expect([line, ...rest]).toEqual(['INFO server started']);
  const { names, globals } = JSON.parse(json);
  expect(globals).toEqual([]);
  expect(Object.keys(names)).toEqual(entries.map(({ specifier }) => specifier));
  for (const [imported, required] of Object.values(names)) {
    expect(imported).not.toEqual([]);
    expect(required).toEqual(imported);
  }
});

test('the command is installed', async () => {
  expect(await run('.', 'logspool', '--version')).toBe(`${manifest.version}\n`);
});

test.each(['node', 'jsdom'])('Jest, with no transform, in its %s environment', async (name) => {
  const output = await run('runners', 'jest', '-c', 'jest.config.cjs', '-i', `--env=${name}`);
  expect(output).toMatch(/Tests: +1 passed, 1 total/);
  expect(output).not.toMatch(/logspool:|did not exit/);
});

test.each(['node', 'jsdom'])('Vitest in its %s environment', async (name) => {
  const output = await run('runners', 'vitest', 'run', `--environment=${name}`);
  expect(output).toMatch(/Tests +1 passed \(1\)/);
  expect(output).not.toMatch(/logspool:|prevents|Sourcemap/);
});
