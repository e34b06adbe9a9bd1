import { harmless } from '../layouts/harmless.js';

/** A user's text as one line of at most that length, with nothing that a terminal would obey. */
export function oneLine(text: string, maxChars: number): string {
  const line = harmless(text.replace(/\s+/g, ' ').trim());
  if (line.length <= maxChars) return line;
  return `${line.slice(0, maxChars - 1).replace(/\p{Cs}$/u, '')}…`;
}
