import ts from 'typescript';
import { features, lackedBy } from './support.mjs';

const { api, javascript } = features;

/** The entry in MDN's data for a global or a member, as TypeScript's own libraries declare it. */
function featureOf(declaration, name, receiver) {
  const { parent } = declaration;
  if (ts.isSourceFile(parent) || ts.isVariableDeclaration(declaration)) {
    return api[name] ?? api.Window[name] ?? javascript.builtins[name];
  }
  // The static members of a DOM class are a type literal in `declare var Class`.
  const isStatic = ts.isTypeLiteralNode(parent);
  const declaredIn = (isStatic ? parent.parent : parent).name?.text ?? '';
  return [receiver, declaredIn]
    .map(
      (owner = '') =>
        owner.replace(/^Readonly(?=Array|Map|Set)|Constructor$|Object$/g, '') || owner,
    )
    .map(
      (owner) => (api[owner] ?? javascript.builtins[owner])?.[isStatic ? `${name}_static` : name],
    )
    .find(Boolean);
}

/** Whether the code asks if it is there: with `?.`, `??`, `typeof` or as a condition. */
function isTested(node, type) {
  const { parent } = node;
  const isOptional = parent.questionDotToken && parent.expression === node;
  const isDefaulted = parent.operatorToken?.kind === ts.SyntaxKind.QuestionQuestionToken;
  const isCondition =
    parent.condition === node || (ts.isIfStatement(parent) && parent.expression === node);
  const isNegated = ts.isPrefixUnaryExpression(parent);
  // As a condition, a number such as `size` is asked for its value.
  const isAsked = (isCondition || isNegated) && !(type.flags & ts.TypeFlags.Number);
  return isOptional || isDefaulted || isAsked || ts.isTypeOfExpression(parent);
}

/** What a file uses that one of the oldest browsers lacks, and that the file never tests for. */
export function findNewApis(program, file) {
  const checker = program.getTypeChecker();
  const found = [];
  const tested = new Set();

  function inspect(identifier) {
    const { parent, text: name } = identifier;
    const declaration = checker.getSymbolAtLocation(identifier)?.declarations?.[0];
    if (!declaration || !program.isSourceFileDefaultLibrary(declaration.getSourceFile())) return;
    const isMember = ts.isPropertyAccessExpression(parent) && parent.name === identifier;
    const receiver = isMember ? checker.getTypeAtLocation(parent.expression).symbol?.name : '';
    const feature = featureOf(declaration, name, receiver);
    const browsers = lackedBy(feature);
    if (!browsers.length) return;
    if (isTested(isMember ? parent : identifier, checker.getTypeAtLocation(identifier)))
      tested.add(feature);
    const line = file.getLineAndCharacterOfPosition(identifier.getStart()).line + 1;
    found.push({ line, name, browsers, feature });
  }

  (function visit(node) {
    if (ts.isTypeNode(node) || ts.isInterfaceDeclaration(node)) return;
    if (ts.isIdentifier(node)) inspect(node);
    ts.forEachChild(node, visit);
  })(file);
  return found.filter(({ feature }) => !tested.has(feature));
}
