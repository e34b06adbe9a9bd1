import { expect, test } from 'vitest';
import { resolveRecord, resolveStack } from '../../src/reading/stacks/resolve-stack.ts';
import { SourceMaps } from '../../src/reading/stacks/source-maps.ts';

/** A map that sends the script's first place to the first place of `source`. */
const mapOf = (source, fields) =>
  JSON.stringify({ version: 3, sources: [source], names: [], mappings: 'AAAA', ...fields });

/** Maps at these paths, each of which has its own path for its source. */
function mapsAt(...paths) {
  const maps = new SourceMaps();
  for (const path of paths) maps.add(path, mapOf(path));
  return maps;
}

const sourceOf = (maps, url, debugId) =>
  maps.resolve({ name: '', url, line: 1, column: 1 }, debugId)?.source;

test.each([
  ['/chunks/%5Bid%5D-ab.js', ['[id]-ab.js.map'], '[id]-ab.js.map'],
  ['/caf%C3%A9%20bar/a.js?v=2#x', ['café bar/a.js.map'], 'café bar/a.js.map'],
  ['/100%.js', ['100%.js.map'], '100%.js.map'],
  ['/cart/index.js', ['cart/index.js.map', 'admin/index.js.map'], 'cart/index.js.map'],
  ['/v2/cart/index.js', ['index.js.map', 'cart/index.js.map'], 'cart/index.js.map'],
  ['/cart/index.js', ['admin/index.js.map'], undefined],
  ['/index.js', ['admin/index.js.map'], undefined],
  ['/cart/pages/index.js', ['admin/pages/index.js.map'], undefined],
  ['/static/app.js', ['dist/app.js.map'], 'dist/app.js.map'],
  ['/_next/static/a.js', ['.next/static/a.js.map'], '.next/static/a.js.map'],
  ['/js/app.3f2a9c1d.js', ['shop/app.3f2a9c1d.js.map'], 'shop/app.3f2a9c1d.js.map'],
])('%s among %j', (path, paths, expected) => {
  expect(sourceOf(mapsAt(...paths), `https://shop.test${path}`)).toBe(expected);
});

test('tells maps of one name apart by their `file`, or else by their sources', () => {
  for (const fieldsOf of [(folder) => ({ file: `${folder}/index.js` }), () => ({})]) {
    const maps = new SourceMaps();
    for (const folder of ['cart', 'admin']) {
      maps.add('index.js.map', mapOf(`../src/${folder}/main.ts`, fieldsOf(folder)));
    }
    expect(sourceOf(maps, 'https://shop.test/cart/index.js')).toBe('src/cart/main.ts');
    expect(sourceOf(maps, 'https://shop.test/admin/index.js')).toBe('src/admin/main.ts');
    expect(sourceOf(maps, 'https://shop.test/help/index.js')).toBeUndefined();
  }
});

test('a debug id finds its map under any name, and rules out another build', () => {
  const maps = new SourceMaps();
  maps.add('app.js.map', mapOf('old.ts', { debugId: 'aaaa-01' }));
  maps.add('maps/7.map', mapOf('new.ts', { debug_id: 'bbbb-02' }));
  expect(sourceOf(maps, 'https://shop.test/app.js', 'BBBB02')).toBe('new.ts');
  expect(sourceOf(maps, 'https://shop.test/app.js', 'cccc-03')).toBeUndefined();
  expect(sourceOf(maps, 'https://shop.test/js/main.js')).toBeUndefined();
  maps.addScript('js/main.js', 'run();\n//# debugId=bbbb-02\n');
  expect(sourceOf(maps, 'https://shop.test/js/main.js')).toBe('new.ts');
});

test.each(['', 'null', '{"version":3}', '{"version":3,"sections":[1]}'])('refuses %j', (text) => {
  expect(() => new SourceMaps().add('a.map', text)).toThrow('a.map is not a source map');
});

test('resolves the stacks of a record and its causes, and leaves other lines alone', () => {
  const maps = mapsAt('a.js.map');
  const stack =
    'Error: no\n    at t (https://shop.test/a.js:1:1)\n    at https://shop.test/b.js:1:1';
  const resolved = 'Error: no\n    at a.js.map:1:1\n    at https://shop.test/b.js:1:1';
  expect(resolveStack(stack, maps)).toBe(resolved);
  expect(
    resolveRecord({ message: stack, error: { cause: { errors: [{ stack }] } } }, maps),
  ).toEqual({
    message: resolved,
    error: { cause: { errors: [{ stack: resolved }] } },
  });
});
