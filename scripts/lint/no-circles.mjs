import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import ts from 'typescript';
import { moduleName, onImports, SOURCE } from './import-order.mjs';

/** An editor keeps ESLint running, so the graph is read again after this long. */
const GRAPH_LIFETIME_MS = 10_000;

/** An import as a step between two children of one folder: `a/b/c` to `a/d` is `a/b` to `a/d`. */
function stepOf(importer, imported) {
  const paths = [importer.split('/'), imported.split('/')];
  const fork = paths[0].findIndex((part, index) => part !== paths[1][index]);
  // The slash tells the folder `cli/` from the file `cli`.
  const childOf = (path) => path.slice(0, fork + 1).join('/') + (path[fork + 1] ? '/' : '');
  return fork < 0 ? undefined : paths.map(childOf);
}

/** For each file or folder, the siblings that it imports. */
function readGraph() {
  const graph = new Map();
  const names = readdirSync(SOURCE, { recursive: true }).filter((name) => /\.tsx?$/.test(name));
  for (const path of names.map((name) => join(SOURCE, name))) {
    for (const { fileName } of ts.preProcessFile(readFileSync(path, 'utf8')).importedFiles) {
      if (!fileName.startsWith('.')) continue;
      const [from, to] =
        stepOf(moduleName(path), moduleName(resolve(dirname(path), fileName))) ?? [];
      if (from) graph.set(from, (graph.get(from) ?? new Set()).add(to));
    }
  }
  return graph;
}

let cached = { readAt: -Infinity };

function currentGraph() {
  if (Date.now() - cached.readAt > GRAPH_LIFETIME_MS) {
    cached = { graph: readGraph(), readAt: Date.now() };
  }
  return cached.graph;
}

function shortestPath(graph, from, to) {
  const paths = new Map([[from, [from]]]);
  for (const [name, path] of paths) {
    for (const next of graph.get(name) ?? []) {
      if (!paths.has(next)) paths.set(next, [...path, next]);
    }
  }
  return paths.get(to);
}

/** An ESLint rule: no file and no folder of src/ is in an import circle, types included. */
export const noCircles = {
  meta: { type: 'problem', schema: [] },
  create: ({ filename, report }) =>
    onImports(filename, (node, name) => {
      const [from, to] = stepOf(moduleName(filename), name) ?? [];
      const wayBack = from && shortestPath(currentGraph(), to, from);
      if (wayBack) report({ node, message: `An import circle: ${[from, ...wayBack].join(' → ')}` });
    }),
};
