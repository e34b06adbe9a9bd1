import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, posix, resolve } from 'node:path';
import ts from 'typescript';
import { entries } from './entries.mjs';

const SETTINGS = {
  lib: ['ES2023', 'DOM'],
  types: ['node'],
  jsx: 'react-jsx',
  jsxImportSource: 'preact',
  outDir: 'dist/types',
  incremental: false,
  stripInternal: true,
  noCheck: true,
};

function write(path, text) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
}

/** Every module's declarations, by path. Checking the source is left to `npm run typecheck`. */
function emitAll() {
  const config = { extends: './tsconfig.base.json', compilerOptions: SETTINGS };
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, process.cwd());
  const texts = new Map();
  const { diagnostics } = ts
    .createProgram([...entries.map(({ source }) => `src/${source}.ts`), 'src/inline.d.ts'], options)
    .emit(undefined, (path, text) => texts.set(resolve(path), text));
  if (diagnostics.length) {
    throw new Error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost(options)));
  }
  return texts;
}

/**
 * Writes the declarations that the entries lead to. They count as CommonJS, which both kinds of
 * module may import, so that `require` and `import` give the very same types.
 */
export function writeDeclarations() {
  const texts = emitAll();
  const reached = new Set(entries.map(({ source }) => resolve(`dist/types/${source}.d.ts`)));
  for (const path of reached) {
    write(path, texts.get(path));
    for (const { fileName } of ts.preProcessFile(texts.get(path)).importedFiles) {
      if (!fileName.startsWith('.')) continue;
      reached.add(resolve(dirname(path), fileName.replace(/\.js$/, '.d.ts')));
    }
  }
  write('dist/types/package.json', '{ "type": "commonjs" }\n');
  for (const { path, source } of entries) {
    const target = posix.relative(posix.dirname(path), `types/${source}.js`).replace(/^\w/, './$&');
    write(`dist/${path}.d.ts`, `export * from '${target}';\n`);
  }
}
