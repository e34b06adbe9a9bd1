import { dirname, relative, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';

export const SOURCE = fileURLToPath(new URL('../../src', import.meta.url));

/** A module's path under src/, such as `worker/engine`. */
export const moduleName = (path) =>
  relative(SOURCE, path)
    .replaceAll(sep, '/')
    .replace(/\.[jt]sx?(\?.+)?$/, '');

/** Has `check(node, name)` called for each module of ours that a file imports, types included. */
export function onImports(filename, check) {
  function visit(node) {
    const specifier = (node.source ?? node.argument?.literal)?.value;
    if (specifier?.[0] === '.') check(node, moduleName(resolve(dirname(filename), specifier)));
  }
  return {
    ImportDeclaration: visit,
    ImportExpression: visit,
    ExportAllDeclaration: visit,
    ExportNamedDeclaration: visit,
    TSImportType: visit,
  };
}

const folderOf = (name) => name.split('/')[0];

/**
 * An ESLint rule. Its option lists the folders that each folder of src/ may import. `lazy <folder>`
 * allows only `import()`.
 */
export const importOrder = {
  meta: { type: 'problem', schema: [{ type: 'object' }] },
  create({ filename, options: [allowedByFolder], report }) {
    const own = folderOf(moduleName(filename));
    const allowed = allowedByFolder[own] ?? [];
    return onImports(filename, (node, name) => {
      const folder = folderOf(name);
      if (folder === own || allowed.includes(folder)) return;
      if (node.type === 'ImportExpression' && allowed.includes(`lazy ${folder}`)) return;
      const list = allowed.join(', ') || 'nothing else';
      report({ node, message: `${own} may not import ${name}. It may import ${list}.` });
    });
  },
};
