const COLOURS = 'black|red|green|yellow|blue|magenta|cyan|white|gray';
const WRAPPER = new RegExp(
  String.raw`%[\d.-]{0,9}(?:(?:highlight|style|clr|notEmpty|(?:bold)?(?:${COLOURS}))[({]|\()`,
  'i',
);

function closingAt(pattern: string, openingAt: number): number {
  const opening = pattern[openingAt];
  const closing = opening === '(' ? ')' : '}';
  let depth = 0;
  for (let at = openingAt; at < pattern.length; at++) {
    if (pattern[at] === opening) depth++;
    if (pattern[at] === closing) depth--;
    if (!depth) return at;
  }
  return pattern.length;
}

/** A pattern without what logback and Log4j 2 wrap around its parts: `%highlight(%p)` gives `%p`. */
export function withoutWrappers(pattern: string): string {
  let plain = pattern.replace(/%([\d-]*)\.-/g, '%$1.');
  for (let found = WRAPPER.exec(plain); found; found = WRAPPER.exec(plain)) {
    const start = found.index + found[0].length;
    const end = closingAt(plain, start - 1);
    const after = plain.slice(end + 1).replace(/^\{[^}]*\}/, '');
    plain = plain.slice(0, found.index) + plain.slice(start, end) + after;
  }
  return plain.replace(/\\([()])/g, '$1');
}
