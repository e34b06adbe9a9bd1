import { type Fields, parseJson } from '../../json-values.js';
import { userKey } from './repeated-keys.js';

const PAIR = /([\w.@/-]{1,200})(?:=("(?:[^"\\]|\\.){0,20000}"|[^\s"]*))?(?: +|$)/y;

/** The keys of a time, a level and a message. */
const TELLING_KEYS = [/^(time|ts|t|timestamp)$/, /^(level|lvl|severity)$/, /^(msg|message)$/];

/** The fields of a line such as `time=… level=info msg="item added"`, in any order. */
export function parseLogfmt(line: string): Fields | undefined {
  const fields = new Map<string, unknown>();
  let hasBareKey = false;
  PAIR.lastIndex = 0;
  while (PAIR.lastIndex < line.length) {
    const [, key, value] = PAIR.exec(line) ?? [];
    if (!key || (value === undefined && !fields.size)) return;
    hasBareKey ||= value === undefined;
    const text = value?.startsWith('"')
      ? (parseJson(value) ?? value.slice(1, -1))
      : (value ?? true);
    fields.set(fields.has(key) ? userKey(key) : key, text);
  }
  const keys = [...fields.keys()];
  // Settings are printed as pairs too.
  const telling = TELLING_KEYS.filter((shape) => keys.some((key) => shape.test(key)));
  // A key with no value is a flag, unless it is a word of a message that has no quotes.
  if (hasBareKey && !/\b(msg|message)="/.test(line)) return;
  const isRecord = telling.length > 1 || telling.some((shape) => shape.test(keys[0] ?? ''));
  return isRecord ? Object.fromEntries(fields) : undefined;
}
