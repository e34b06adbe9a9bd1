// Builds a small app as its makers would: with Vite, and no options.
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { build } from 'vite';

const inProject = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));

export const gzippedSize = (code) => gzipSync(code, { level: 9 }).length;

/** The apps lie in logspool's package, which says that no module has side effects. */
const keepSideEffects = {
  name: 'keep-side-effects',
  transform: (code, id) =>
    id.startsWith(inProject('bench')) ? { code, moduleSideEffects: true } : null,
};

/** The chunk and all that it imports statically. */
function loadedWith(chunk, output) {
  const imported = output.filter(({ fileName }) => chunk.imports.includes(fileName));
  return new Set([chunk, ...imported.flatMap((other) => [...loadedWith(other, output)])]);
}

/**
 * Gives the app's `files` by their path on a server, the path of its `entry`, and the gzipped
 * `bytes` that a page loads at its start.
 */
export async function buildApp(path) {
  const { output } = await build({
    root: inProject('.'),
    configFile: false,
    logLevel: 'error',
    plugins: [keepSideEffects],
    build: { write: false, modulePreload: false, rolldownOptions: { input: inProject(path) } },
  });
  const entry = output.find(({ isEntry }) => isEntry);
  const sizes = [...loadedWith(entry, output)].map(({ code }) => gzippedSize(code));
  const files = output.map((file) => [
    `/${file.fileName}`,
    file.code ?? String(Buffer.from(file.source)),
  ]);
  return {
    files: Object.fromEntries(files),
    entry: `/${entry.fileName}`,
    bytes: sizes.reduce((sum, size) => sum + size),
  };
}
