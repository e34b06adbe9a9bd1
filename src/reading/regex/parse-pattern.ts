/** A test of the place between two characters. */
export type Assertion = '^' | '$' | '\\b' | '\\B';

/** A regular expression's syntax tree. The platform decides which characters a `unit` accepts. */
export type Term =
  | { type: 'unit'; accepts: RegExp }
  | { type: 'assertion'; assertion: Assertion }
  | { type: 'choice'; options: Term[][] }
  | { type: 'repeat'; term: Term; min: number; max: number };

const MAX_PATTERN_CHARS = 1000;
const UNIT = /\[(?:\\[^]|[^\]\\])*\]|\\(?:x[\da-fA-F]{2}|u[\da-fA-F]{4}|c[a-zA-Z]|[^])|[^]/y;
const QUANTIFIER = /(?:[*+?]|\{(\d+)(?:,(\d*))?\})\??/y;
const UNSUPPORTED: [syntax: RegExp, name: string][] = [
  [/\(\?<?[=!]/y, 'Lookahead and lookbehind'],
  [/\\(?:[1-9]|k<)/y, 'Backreferences'],
  [/\\(?:0\d|c(?![a-zA-Z])|[pPu]\{)/y, 'Escapes of this kind'],
  [/\(\?[^:<]/y, 'Inline flags'],
];

/** Parses JavaScript's syntax, ignoring case. Throws on what can't be matched in linear time. */
export function parsePattern(pattern: string): Term {
  if (pattern.length > MAX_PATTERN_CHARS) {
    throw new Error(`The expression is longer than ${MAX_PATTERN_CHARS} characters`);
  }
  try {
    new RegExp(pattern);
  } catch (error) {
    const reason = (error as Error).message.replace(/^.*: /s, '').toLowerCase();
    throw new Error(`Not a regular expression: ${reason}`, { cause: error });
  }

  let at = 0;
  function take(syntax: RegExp): RegExpExecArray | null {
    syntax.lastIndex = at;
    const match = syntax.exec(pattern);
    if (match) at = syntax.lastIndex;
    return match;
  }

  function atom(): Term {
    for (const [syntax, name] of UNSUPPORTED) {
      if (take(syntax)) throw new Error(`${name} are not supported`);
    }
    const assertion = take(/[$^]|\\[bB]/y)?.[0] as Assertion | undefined;
    if (assertion) return { type: 'assertion', assertion };
    if (take(/\((?:\?:|\?<[^>]*>)?/y)) return choice();
    const [unit = ''] = take(UNIT) ?? [];
    return { type: 'unit', accepts: new RegExp(unit, 'i') };
  }

  function repeated(term: Term): Term {
    const [sign, least, most] = take(QUANTIFIER) ?? [];
    if (!sign) return term;
    const min = Number(least ?? sign[0] === '+');
    const max = least ? Number((most ?? least) || Infinity) : sign[0] === '?' ? 1 : Infinity;
    return { type: 'repeat', term, min, max };
  }

  function choice(): Term {
    let sequence: Term[] = [];
    const options = [sequence];
    while (at < pattern.length && !take(/\)/y)) {
      if (take(/\|/y)) {
        sequence = [];
        options.push(sequence);
      } else {
        sequence.push(repeated(atom()));
      }
    }
    return { type: 'choice', options };
  }

  return choice();
}
