import ts from 'typescript';
import { entries } from '../../../scripts/entries.mjs';
import { compile } from './compile.mjs';

const printer = ts.createPrinter({ removeComments: true });
const byName = (a, b) => (a.name < b.name ? -1 : 1);

const isOurs = (node) => node.getSourceFile().fileName.includes('/logspool/dist/types/');

const statementOf = (node) => (ts.isVariableDeclaration(node) ? node.parent.parent : node);

const print = (node) =>
  printer
    .printNode(ts.EmitHint.Unspecified, statementOf(node), node.getSourceFile())
    .replace(/^(export )?(declare )?/, '')
    .replace(/import\(".*?"\)\./g, '');

/**
 * The installed package's types. For each entry, its `exported` symbols and the `implied` ones that
 * their declarations mention but no entry exports, as `{ name, text, isDocumented }`.
 */
export function readPublicApi() {
  const imports = entries.map(({ specifier }) => `import {} from '${specifier}';`).join('\n');
  const program = compile({ 'api.ts': imports }, { types: ['node'] });
  const checker = program.getTypeChecker();
  const resolve = (symbol) =>
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  const describe = (symbol, name = symbol.name) => ({
    name,
    text:
      (name === symbol.name ? '' : `// as ${name}\n`) + symbol.declarations.map(print).join('\n'),
    isDocumented: symbol.getDocumentationComment(checker).length > 0,
  });

  const exportsByEntry = program
    .getSourceFile(program.getRootFileNames()[0])
    .statements.map((line) => checker.getSymbolAtLocation(line.moduleSpecifier))
    .map((module) => checker.getExportsOfModule(module));
  const known = new Set(exportsByEntry.flat().map(resolve));

  function impliedBy(symbols) {
    const found = [];
    function visit(node) {
      const named = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
      const symbol = named && resolve(named);
      const [first] = symbol?.declarations ?? [];
      if (first && !known.has(symbol) && isOurs(first)) {
        known.add(symbol);
        if (statementOf(first).parent === first.getSourceFile()) {
          found.push(describe(symbol));
          symbol.declarations.forEach(visit);
        }
      }
      ts.forEachChild(node, visit);
    }
    for (const symbol of symbols) resolve(symbol).declarations.forEach(visit);
    return found;
  }

  return exportsByEntry.map((symbols, index) => ({
    specifier: entries[index].specifier,
    exported: symbols.map((symbol) => describe(resolve(symbol), symbol.name)).sort(byName),
    implied: impliedBy(symbols).sort(byName),
  }));
}
