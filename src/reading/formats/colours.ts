// eslint-disable-next-line no-control-regex
const ANSI_COLOUR = /\x1b\[[\d;]{0,30}m/g;

/** A line without the codes that colour it in a terminal. */
export function withoutColours(line: string): string {
  return line.includes('\x1b') ? line.replace(ANSI_COLOUR, '') : line;
}
