import { readFileSync } from 'node:fs';

/** A Markdown file's TypeScript blocks, each with the heading above it and its first line's number. */
export function snippetsOf(path) {
  const text = readFileSync(path, 'utf8');
  return [...text.matchAll(/^( *)```(tsx?|typescript)\n(.*?)^\1```$/gms)].map((match) => {
    const before = text.slice(0, match.index).split('\n');
    return {
      heading: before.findLast((line) => /^#+ /.test(line))?.replace(/^#+ /, ''),
      line: before.length + 1,
      extension: match[2] === 'tsx' ? 'tsx' : 'ts',
      code: match[3],
    };
  });
}
