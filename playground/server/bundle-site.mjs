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

const RELOAD_TAG = '<script src="/reload.js"></script>';
const RELOAD_SCRIPT = `new EventSource('/changes').onmessage = () => location.reload();`;

const inPlayground = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));

/** The site's files by URL path: minified with source maps, as an app in production would be. */
export async function bundleSite({ reloads }) {
  const { outputFiles } = await build({
    entryPoints: { shop: inPlayground('main.tsx'), style: inPlayground('style.css') },
    outdir: inPlayground('.'),
    bundle: true,
    splitting: true,
    format: 'esm',
    target: ['chrome111', 'firefox114', 'safari16.4'],
    jsx: 'automatic',
    jsxImportSource: 'preact',
    minify: true,
    sourcemap: true,
    write: false,
    // Without the tsconfig's `paths`, `logspool` is the built package, as it is for any app.
    tsconfigRaw: {},
    logLevel: 'silent',
  });
  const page = await readFile(inPlayground('index.html'), 'utf8');
  const files = [
    ['/index.html', reloads ? page.replace('</head>', `${RELOAD_TAG}</head>`) : page],
    ['/reload.js', RELOAD_SCRIPT],
    ['/logspool-worker.js', await readFile(inPlayground('../dist/logspool-worker.js'))],
    ...outputFiles.map(({ path, contents }) => [`/assets/${basename(path)}`, contents]),
  ];
  return new Map(files.map(([path, body]) => [path, { type: TYPES[extname(path)], body }]));
}
