// Reads the source around a place. It goes by indentation, which works for JavaScript, TypeScript,
// JSX and the files of Vue, Svelte and Angular alike, where each would need a parser of its own.
import type { OriginalPlace } from './source-map.js';

const MAX_CODE_CHARS = 300;

const KEYWORD = /^(if|for|while|switch|catch|with|return|function|await)$/;
const DECLARATIONS = [
  /(?:^|[\s=(])(?:function[\s*]+|class\s+)(?!extends\b)([\w$]+)/,
  // `pay = async (cart) =>`, `pay: function (`, `Cart = memo(({ items }) =>`
  /^(?:\w+ )*([\w$]+)(?::[^=]+)? ?[=:] ?(?:(?:React\.)?\w+\()?(?:async )?(?:function\b|[\w$]+ ?=>|\(.*=>|\(\{?$)/,
  // A method.
  /^(?:\w+ )*\*?(#?[\w$]+)\([^'"`()]*\)(?::[^{]+)? ?\{/,
];

/** A numbered line of a source. */
export interface CodeLine {
  line: number;
  text: string;
}

/** The lines around a place, each cut to a readable length. None if the map holds no source. */
export function codeAround({ sourceLines = [], line }: OriginalPlace, around: number): CodeLine[] {
  const first = Math.max(1, line - around);
  return sourceLines
    .slice(first - 1, line + around)
    .map((text, n) => ({ line: first + n, text: text.slice(0, MAX_CODE_CHARS) }));
}

/** The place's own line without its indentation, or of a very long line the part at the place. */
export function codeAt({ sourceLines, line, column }: OriginalPlace): string | undefined {
  const text = sourceLines?.[line - 1];
  if (text === undefined) return undefined;
  const start = text.length > MAX_CODE_CHARS ? Math.max(0, column - MAX_CODE_CHARS / 2) : 0;
  return text.slice(start, start + MAX_CODE_CHARS).trim();
}

function declaredName(code: string): string | undefined {
  const names = DECLARATIONS.map((form) => form.exec(code.slice(0, MAX_CODE_CHARS))?.[1]);
  return names.find((name) => name && !KEYWORD.test(name));
}

/** The named functions and classes that hold a line, the innermost first. */
export function scopesOf(sourceLines: readonly string[], line: number): string[] {
  const names: string[] = [];
  let depth = Infinity;
  for (let index = Math.min(line, sourceLines.length) - 1; index >= 0 && depth > 0; index--) {
    const text = sourceLines[index] ?? '';
    const indent = text.search(/\S/);
    const code = text.slice(indent);
    if (indent < 0 || indent >= depth || /^(\/[/*]|\*[ /])/.test(code)) continue;
    // A line such as `}: Props) {` ends a head that began further up, at the same indentation.
    depth = /^[)\]}{]/.test(code) ? indent + 1 : indent;
    const name = declaredName(code);
    if (name) names.push(name);
  }
  return names;
}
