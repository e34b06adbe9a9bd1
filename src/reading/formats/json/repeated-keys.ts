// pino, zap and slog write a user's field beside their own of the same name, and JSON keeps the last.
import type { Fields } from '../../json-values.js';
import { parseExactly } from './parse-exactly.js';

const OWN_KEYS = ['level', 'time', 'ts', 'msg'];
const SPELT_KEYS = OWN_KEYS.map((key) => `"${key}":`);
const ANY_KEY = new RegExp(SPELT_KEYS.join('|'), 'g');
const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"(?:\s*:)?|[{}]/g;

/** The name under which a user's field is kept if the logger has one of its name, as logrus does it. */
export const userKey = (key: string): string => `fields.${key}`;

/** A quick test, which a nested key of such a name passes too. */
function mayRepeat(fields: Fields, json: string): boolean {
  let surplus = 0;
  while (ANY_KEY.test(json)) surplus++;
  for (const key of OWN_KEYS) if (fields[key] !== undefined) surplus--;
  return surplus > 0;
}

/** The fields of `json` with the logger's own under each repeated key, and the user's beside it. */
export function withRepeatedKeys(fields: Fields, json: string): Fields {
  if (!mayRepeat(fields, json)) return fields;
  const seen = new Set<string>();
  let depth = 0;
  const renamed = json.replace(TOKEN, (token) => {
    if (token.length === 1) depth += token === '{' ? 1 : -1;
    if (depth !== 1 || !SPELT_KEYS.includes(token)) return token;
    const isRepeat = seen.has(token);
    seen.add(token);
    return isRepeat ? `"${userKey(token.slice(1))}` : token;
  });
  const both = renamed !== json && parseExactly(renamed);
  if (!both) return fields;
  // pino, whose levels are numbers, writes its message last.
  const last = both[userKey('msg')];
  const isLastOwn = last !== undefined && typeof both.level === 'number';
  return isLastOwn ? { ...both, msg: last, [userKey('msg')]: both.msg } : both;
}
