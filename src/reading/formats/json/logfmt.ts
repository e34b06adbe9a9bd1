import { type Fields, parseJson } from '../../json-values.js';

const PAIR = /([\w.@/-]{1,200})=("(?:[^"\\]|\\.){0,20000}"|[^\s"]*)(?: +|$)/y;

/** The fields of a line such as `time=… level=info msg="item added"`, which Go's loggers write. */
export function parseLogfmt(line: string): Fields | undefined {
  if (!/^(time|ts|t|timestamp|level|lvl)=/.test(line)) return;
  const entries: [string, unknown][] = [];
  PAIR.lastIndex = 0;
  while (PAIR.lastIndex < line.length) {
    const [, key, value = ''] = PAIR.exec(line) ?? [];
    if (!key) return;
    const text = value.startsWith('"') ? (parseJson(value) ?? value.slice(1, -1)) : value;
    entries.push([key === 't' ? 'time' : key, text]);
  }
  return Object.fromEntries(entries);
}
