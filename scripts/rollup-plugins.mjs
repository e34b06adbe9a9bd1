import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { nodeResolve } from '@rollup/plugin-node-resolve';
import { transform } from 'esbuild';
import { rollup } from 'rollup';
import { minify as terser } from 'terser';

const SCRIPT_SUFFIX = '?script';
const TARGET = 'es2022';

const sourceOf = (specifier, importer) =>
  resolve(dirname(importer), specifier.replace(/\.js$/, '.ts'));

/** Strips types. Checking them is tsc's job. */
const typescript = () => ({
  name: 'typescript',
  resolveId(specifier, importer) {
    if (!importer || !specifier.startsWith('.')) return null;
    const source = sourceOf(specifier, importer);
    return existsSync(source) ? source : null;
  },
  transform(code, id) {
    if (!id.endsWith('.ts')) return null;
    const tsconfigRaw = { compilerOptions: { useDefineForClassFields: false } };
    return transform(code, { loader: 'ts', target: TARGET, sourcemap: true, tsconfigRaw });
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

/** `import source from './x.js?script'` gives x and all it imports as the text of one script. */
const inlineScripts = () => ({
  name: 'inline-scripts',
  resolveId(specifier, importer) {
    if (!specifier.endsWith(SCRIPT_SUFFIX)) return null;
    return sourceOf(specifier.slice(0, -SCRIPT_SUFFIX.length), importer).replace(/ts$/, 'script');
  },
  async load(id) {
    if (!id.endsWith('.script')) return null;
    const bundle = await rollup({
      input: id.replace(/script$/, 'ts'),
      plugins: plugins(),
      treeshake,
    });
    const { output } = await bundle.generate({
      format: 'iife',
      inlineDynamicImports: true,
      plugins: [minify()],
    });
    return asText(output[0].code);
  },
});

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

export const plugins = () => [inlineScripts(), typescript(), styleSheets(), nodeResolve()];
