import { dirname, relative, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';

const SOURCE = fileURLToPath(new URL('../src', import.meta.url));

/** A module's path under src/, such as `worker/engine`. */
const nameOf = (path) =>
  relative(SOURCE, path)
    .replaceAll(sep, '/')
    .replace(/\.[jt]s(\?script)?$/, '');

const folderOf = (name) => name.split('/')[0];

/**
 * An ESLint rule. Its option lists what each folder of src/ may import: a folder, one module, or
 * `node`. `type <module>` allows only its types, and `lazy <module>` only `import()`.
 */
export const importDirection = {
  meta: { type: 'problem', schema: [{ type: 'object' }] },
  create({ filename, options: [allowedByFolder], report }) {
    const own = folderOf(nameOf(filename));
    const allowed = allowedByFolder[own] ?? [];

    function check(node) {
      const specifier = node.source?.value;
      if (!/^(\.|node:)/.test(specifier)) return;
      const name = specifier[0] === '.' ? nameOf(resolve(dirname(filename), specifier)) : 'node';
      const way = node.type === 'ImportExpression' ? 'lazy' : (node.importKind ?? node.exportKind);
      const matches = [folderOf(name), name, `${way} ${name}`];
      if (matches[0] === own || matches.some((match) => allowed.includes(match))) return;
      const list = allowed.join(', ') || 'nothing else';
      report({ node, message: `${own} may not import ${name}. It may import ${list}.` });
    }

    return {
      ImportDeclaration: check,
      ImportExpression: check,
      ExportAllDeclaration: check,
      ExportNamedDeclaration: check,
    };
  },
};
