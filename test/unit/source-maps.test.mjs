import { expect, test } from 'vitest';
import { readBuild } from '../../src/reading/stacks/read-build.ts';
import { ReleaseMaps } from '../../src/reading/stacks/release-maps.ts';
import {
  describeStack,
  resolveRecord,
  resolveStack,
} from '../../src/reading/stacks/resolve-stack.ts';
import { parseFrame } from '../../src/reading/stacks/stack-frames.ts';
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

test.each([
  ['onUpdate:modelValue@https://a.test/a.js:1:2', 'onUpdate:modelValue', 'https://a.test/a.js'],
  ['async*pay/<@https://a.test/@fs/a.js:1:2', 'async*pay/<', 'https://a.test/@fs/a.js'],
  ['    at https://a.test/@vue/a.js:1:2', '', 'https://a.test/@vue/a.js'],
  ['    at https://a.test/vue@3/a.js:1:2', '', 'https://a.test/vue@3/a.js'],
  ['    at async /app/@vue/a.js:1:2', 'async', '/app/@vue/a.js'],
])('reads the frame %s', (text, name, url) => {
  expect(parseFrame(text)).toEqual({ name, url, line: 1, column: 2 });
});

test("resolves React's components and an error's causes by the record's debug ids", () => {
  const maps = new SourceMaps();
  maps.add('7.map', mapOf('cart.jsx', { debugId: 'aa', sourcesContent: ['function Cart() {}'] }));
  const stack = '\n    at t (https://shop.test/a.js:1:1)';
  const record = {
    message: 'render failed',
    data: { componentStack: stack },
    error: { debugIds: { 'https://shop.test/a.js': 'aa' }, cause: { stack } },
  };
  const resolved = '\n    at Cart (cart.jsx:1:1)';
  expect(resolveRecord(record, maps)).toMatchObject({
    data: { componentStack: resolved },
    error: { cause: { stack: resolved } },
  });
  expect(describeStack(record, maps).componentStack).toMatchObject([{ name: 'Cart', own: true }]);
});

test("only the app's frames are its own", () => {
  const maps = mapsAt('app.js.map');
  maps.add('lib.js.map', mapOf('../node_modules/lib/index.js'));
  maps.add('ignored.js.map', mapOf('generated.js', { ignoreList: [0] }));
  const own = ['https://shop.test/app.js', 'https://shop.test/has-no-map.js'];
  const others = ['lib.js', 'ignored.js', 'vendor-B7xk2Qd1.js'].map(
    (it) => `https://shop.test/${it}`,
  );
  const urls = [
    ...others,
    ...own,
    'https://ads.test/tag.js',
    'chrome-extension://a/b.js',
    '<anonymous>',
  ];
  const stack = urls.map((url) => `    at f (${url}:1:1)`).join('\n');
  const { frames } = describeStack({ error: { stack } }, maps);
  expect(frames.filter((line) => line.own).map(({ frame }) => frame.url)).toEqual(own);
});

test("a build's scripts find their maps by sourceMappingURL and by debug id", async () => {
  const files = Object.entries({
    'js/a.js': 'run();\n//# sourceMappingURL=../maps/first%201.map',
    'js/b.js': 'run();\n//# debugId=BB-02\n',
    'maps/first 1.map': mapOf('a.ts'),
    'maps/2.map': mapOf('b.ts', { debugId: 'bb02' }),
    'maps/3.map': '<html>',
  }).map(([path, text]) => ({ path, size: text.length, text: async () => text }));
  const { maps, problems } = await readBuild(files);
  expect(maps.map(({ scripts }) => scripts.at(-1))).toEqual(['js/a.js', 'js/b.js']);
  expect(problems).toEqual(['maps/3.map is not a source map, or is damaged.']);
});

test("a collector's maps go by debug id, or else by app and release, also when they come late", async () => {
  const rows = [];
  const maps = new ReleaseMaps({ list: async () => [...rows], read: async (id) => mapOf(id) });
  const url = 'https://shop.test/app.js';
  async function sourceFor(name, version, debugId) {
    const error = { stack: `f@${url}:1:1`, debugIds: debugId && { [url]: debugId } };
    const record = { message: '', app: { name, version }, error };
    return describeStack(record, await maps.for(record)).frames[0].place?.source;
  }
  expect(await sourceFor('shop', '1')).toBeUndefined();

  const common = { path: 'app.js.map', scripts: ['app.js'], size: 1, time: '2026' };
  rows.push(
    { ...common, id: 'any-1', version: '1' },
    { ...common, id: 'shop-1', version: '1', app: 'shop' },
    { ...common, id: 'shop-2', version: '2', app: 'shop', debugId: 'aa' },
  );
  expect(await maps.refresh()).toHaveLength(3);
  expect(await maps.refresh()).toEqual([]);
  expect(await sourceFor('shop', '1')).toBe('shop-1');
  expect(await sourceFor('admin', '1')).toBe('any-1');
  expect(await sourceFor('shop', '2')).toBe('shop-2');
  expect(await sourceFor('shop', undefined, 'aa')).toBe('shop-2');
  for (const miss of [['admin', '2'], ['shop', '3'], ['shop'], ['shop', '2', 'bb']]) {
    expect(await sourceFor(...miss), `${miss}`).toBeUndefined();
  }
});
