import { compileEagerly } from './scripts/compile-eagerly.mjs';
import { browserEntries, entries, manifest } from './scripts/entries.mjs';
import { notices } from './scripts/notices.mjs';
import { minify, minifyHard, plugins, treeshake } from './scripts/rollup-plugins.mjs';

const { dependencies, peerDependencies } = manifest;
const WEB_VITALS = 'web-vitals/attribution';
const external = [/^node:/, WEB_VITALS, ...Object.keys({ ...dependencies, ...peerDependencies })];

/** Other libraries are built in, so that the modules also load with no bundler and no import map. */
const fileName = ({ name }) => `${name.replace(/^.*node_modules\//, 'vendor/')}.js`;

/** A file a module lets an app's bundler leave out every module that it doesn't use. */
const modules = {
  input: {
    cli: 'src/cli.ts',
    'collector/folder/index-worker': 'src/collector/folder/index-worker.ts',
    ...Object.fromEntries(entries.map(({ path, source }) => [path, `src/${source}.ts`])),
  },
  external,
  plugins: [...plugins(), notices('THIRD-PARTY-NOTICES.txt')],
  treeshake,
  output: {
    dir: 'dist',
    preserveModules: true,
    plugins: [compileEagerly()],
    preserveModulesRoot: 'src',
    entryFileNames: fileName,
    sourcemap: true,
  },
};

/** Not worker.js: a bundle that doesn't carry the file asks for it where an app keeps its own. */
const worker = {
  input: 'src/worker/main.ts',
  plugins: plugins(),
  treeshake,
  output: {
    file: 'dist/logspool-worker.js',
    format: 'iife',
    sourcemap: true,
    plugins: [minifyHard()],
  },
};

/** What a page with neither a bundler nor an import map gets in place of the dependency. */
const webVitals = {
  input: WEB_VITALS,
  plugins: [...plugins(), notices('web-vitals.LICENSE.txt')],
  output: { file: 'dist/vendor/web-vitals.js', sourcemap: true },
};

/**
 * The built modules again, in a few files. Their maps lead to those modules, so no source is
 * shipped twice. They lie one folder down, from where the worker's relative URL holds.
 */
const regrouped = (folder, extension, chosen, output) => ({
  input: Object.fromEntries(chosen.map(({ name, path }) => [name, `dist/${path}.js`])),
  external,
  treeshake,
  output: {
    dir: `dist/${folder}`,
    entryFileNames: `[name].${extension}`,
    chunkFileNames: `[name]-[hash].${extension}`,
    sourcemap: true,
    sourcemapExcludeSources: true,
    ...output,
  },
});

/** For Jest, which runs neither `import.meta` nor `import()`. */
const commonJs = regrouped('cjs', 'cjs', entries, { format: 'cjs', dynamicImportInCjs: false });

/** For a page with no bundler. Each entry names all its files, so that they load in one round. */
const cdn = (outputPlugins) =>
  regrouped('cdn', 'js', browserEntries, {
    plugins: outputPlugins,
    // Halves the requests, for 4% more bytes.
    experimentalMinChunkSize: 4000,
    paths: { [WEB_VITALS]: '../vendor/web-vitals.js' },
  });

/** Enough for the playground and for most tests. */
export const essential = [modules, worker, webVitals, cdn([])];

export default [modules, worker, webVitals, commonJs, cdn([minify()])];
