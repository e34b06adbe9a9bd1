// A browser compiles a function on its first call, on the main thread. One in parentheses it compiles
// ahead, on the thread that parses the script. Bundlers keep these parentheses. For code that runs
// once as a page starts, compiling is a third of the cost: see `npm run bench -- start-up`.
import MagicString from 'magic-string';

/** The modules that run as a page starts. */
const AT_START =
  /^(loggers|values|platform|options|record|channel|capture)\/|^(appenders\/(console-appender|rolling-file)|layouts\/json-layout|protocol\/hand-over)\./;

const childrenOf = (node) =>
  Object.values(node)
    .flat()
    .filter((value) => typeof value?.type === 'string');

/** A declaration can't stand in parentheses, so it becomes a variable at the start of its block. */
function hoistDeclarations(code, { body }) {
  const first = body.find(({ type }) => !/^(Import|Function)Declaration$/.test(type));
  for (const { type, id, start, end } of body) {
    if (type !== 'FunctionDeclaration') continue;
    code.remove(id.start, id.end);
    code.prependRight(start, `const ${id.name} = (`).appendLeft(end, ');\n');
    if (first && first.start < start) code.move(start, end, first.start);
  }
}

function wrapFunctions(code, node, parent) {
  for (const child of childrenOf(node)) wrapFunctions(code, child, node);
  if (node.type === 'Program' || node.type === 'BlockStatement') hoistDeclarations(code, node);
  if (!/FunctionExpression$/.test(node.type) || parent.type === 'MethodDefinition') return;
  if (parent.type === 'Property' && parent.kind !== 'init') return;
  if (!parent.method) {
    code.prependRight(node.start, '(').appendLeft(node.end, ')');
  } else if (!node.async && !node.generator) {
    code.prependRight(node.start, ': (function').appendLeft(node.end, ')');
  }
}

/** A Rollup output plugin, for a build with a file for each module. */
export const compileEagerly = () => ({
  name: 'compile-eagerly',
  renderChunk(source, { fileName }) {
    if (!AT_START.test(fileName)) return null;
    const code = new MagicString(source);
    wrapFunctions(code, this.parse(source));
    return { code: code.toString(), map: code.generateMap({ hires: 'boundary' }) };
  },
});
