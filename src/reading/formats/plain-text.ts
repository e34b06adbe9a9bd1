// eslint-disable-next-line no-control-regex
const ANSI_COLOUR = /\x1b\[[\d;]{0,30}m/g;

/** A text without the codes that colour it in a terminal. */
export function withoutColours(text: string): string {
  return text.includes('\x1b') ? text.replace(ANSI_COLOUR, '') : text;
}

/** A line without colours, and with ordinary spaces if it was copied from a web page. */
export function plainText(line: string): string {
  const text = withoutColours(line);
  // A no-break space that comes after an ordinary one may be the message's own.
  const isCopied = text.includes('\xa0') && /^[^ ]*\xa0/.test(text);
  return isCopied ? text.replaceAll('\xa0', ' ') : text;
}
