import { readFile } from 'node:fs/promises';
import { basename, extname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const TYPES = {
  '.html': 'text/html; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.map': 'application/json',
};

const inPlayground = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));

/** The site's files by URL path: minified with source maps, as an app in production would be. */
export async function bundleSite() {
  const { outputFiles } = await build({
    entryPoints: { shop: inPlayground('main.js'), style: inPlayground('style.css') },
    outdir: inPlayground('.'),
    bundle: true,
    splitting: true,
    format: 'esm',
    minify: true,
    sourcemap: true,
    write: false,
  });
  const files = [
    ['/index.html', await readFile(inPlayground('index.html'))],
    ['/logspool-worker.js', await readFile(inPlayground('../dist/logspool-worker.js'))],
    ...outputFiles.map(({ path, contents }) => [`/assets/${basename(path)}`, contents]),
  ];
  return new Map(files.map(([path, body]) => [path, { type: TYPES[extname(path)], body }]));
}
