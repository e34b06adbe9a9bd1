import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import commonjs from '@rollup/plugin-commonjs';
import { nodeResolve } from '@rollup/plugin-node-resolve';
import { transform } from 'esbuild';
import { rollup } from 'rollup';
import { minify as terser } from 'terser';

const TARGET = 'es2022';

const COMPILER_OPTIONS = {
  useDefineForClassFields: false,
  jsx: 'react-jsx',
  jsxImportSource: 'preact',
};

/** The TypeScript file that an import of `./name.js` means, if there is one. */
const sourceOf = (specifier, importer) =>
  ['.ts', '.tsx']
    .map((extension) => resolve(dirname(importer), specifier.replace(/\.js$/, extension)))
    .find(existsSync);

/** Strips types. Checking them is tsc's job. */
const typescript = () => ({
  name: 'typescript',
  resolveId(specifier, importer) {
    if (!importer || !specifier.startsWith('.')) return null;
    return importer.includes('node_modules') ? null : sourceOf(specifier, importer);
  },
  transform(code, id) {
    const loader = /\.(tsx?)$/.exec(id)?.[1];
    if (!loader) return null;
    const tsconfigRaw = { compilerOptions: COMPILER_OPTIONS };
    return transform(code, { loader, target: TARGET, sourcemap: true, tsconfigRaw });
  },
});

const asText = (text) => ({
  code: `export default ${JSON.stringify(text)};`,
  map: { mappings: '' },
});

const styleSheets = () => ({
  name: 'style-sheets',
  async transform(code, id) {
    if (!id.endsWith('.css')) return null;
    return asText((await transform(code, { loader: 'css', minify: true })).code);
  },
});

/**
 * A plugin for imports that end in `?<suffix>`. `toModule(bundle)` makes the module from a build of
 * its own. `?without=<library>&<suffix>` leaves that library out, to be found in a global of its name.
 */
function bundledApart(suffix, toModule) {
  const builds = new Map();
  return {
    name: suffix,
    resolveId(specifier, importer) {
      const [path, query] = specifier.split('?');
      const parameters = new URLSearchParams(query);
      if (!parameters.has(suffix)) return null;
      const input = sourceOf(path, importer);
      const id = input.replace(/\.tsx?$/, `-${suffix}.js`);
      builds.set(id, { input, external: parameters.getAll('without') });
      return id;
    },
    async load(id) {
      if (!builds.has(id)) return null;
      const bundle = await rollup({ ...builds.get(id), plugins: plugins(), treeshake });
      // So that the notices know of its libraries.
      for (const file of bundle.watchFiles) this.addWatchFile(file);
      return toModule(bundle);
    },
  };
}

/** `import source from './x.js?script'` gives x and all it imports as the text of one script. */
const inlineScripts = () =>
  bundledApart('script', async (bundle) => {
    const options = {
      format: 'iife',
      inlineDynamicImports: true,
      globals: (name) => name,
      plugins: [minify()],
    };
    return asText((await bundle.generate(options)).output[0].code);
  });

/** `import('./x.js?copy')` gives x and all it imports as one module, which shares no code. */
const copies = () =>
  bundledApart('copy', async (bundle) => (await bundle.generate({})).output[0].code);

export const minify = () => ({
  name: 'minify',
  renderChunk: (code) =>
    transform(code, { minify: true, target: TARGET, sourcemap: true, legalComments: 'none' }),
});

/** Ten times slower than `minify`, and 4% smaller when gzipped. For what every app loads. */
export const minifyHard = () => ({
  name: 'minify-hard',
  renderChunk: (code) =>
    terser(code, {
      ecma: 2020,
      compress: { passes: 2 },
      format: { comments: false },
      sourceMap: true,
    }),
});

export const treeshake = { moduleSideEffects: false };

export const plugins = () => [
  inlineScripts(),
  copies(),
  typescript(),
  styleSheets(),
  nodeResolve(),
  commonjs({ include: /node_modules/ }),
];
