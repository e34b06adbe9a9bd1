import { existsSync } from 'node:fs';
import { minify, plugins, treeshake } from './scripts/rollup-plugins.mjs';

const entries = ['store', 'log4j', 'capture', 'viewer', 'collector'];

/** Libraries are built in, so that the package also loads with no bundler and no import map. */
const fileName = ({ name }) => `${name.replace(/^.*node_modules\//, 'vendor/')}.js`;

export default [
  {
    input: ['src/index.ts', 'src/cli.ts', ...entries.map((name) => `src/${name}/index.ts`)].filter(
      existsSync,
    ),
    external: [/^node:/, 'pg', 'nodemailer', 'amqplib'],
    plugins: plugins(),
    treeshake,
    // A file a module lets an app's bundler leave out every module that it doesn't use.
    output: {
      dir: 'dist',
      preserveModules: true,
      preserveModulesRoot: 'src',
      entryFileNames: fileName,
      sourcemap: true,
    },
  },
  {
    input: 'src/worker/main.ts',
    plugins: plugins(),
    treeshake,
    output: { file: 'dist/worker.js', format: 'iife', sourcemap: true, plugins: [minify()] },
  },
].filter(({ input }) => typeof input !== 'string' || existsSync(input));
