// pino, zap and slog write a user's field beside their own of the same name, and JSON keeps the last.
import type { Fields } from '../../json-values.js';
import { parseExactly } from './parse-exactly.js';

const MAY_REPEAT = ['"level":', '"time":', '"ts":', '"msg":'];
const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"(?:\s*:)?|[{}]/g;

/** The name under which a user's field is kept if the logger has one of its name, as logrus does it. */
export const userKey = (key: string): string => `fields.${key}`;

function repeats(json: string, key: string): boolean {
  const at = json.indexOf(key);
  return at >= 0 && json.includes(key, at + 1);
}

/** The fields of `json` with the logger's own under each repeated key, and the user's beside it. */
export function withRepeatedKeys(fields: Fields, json: string): Fields {
  if (!MAY_REPEAT.some((key) => repeats(json, key))) return fields;
  const seen = new Set<string>();
  let depth = 0;
  const renamed = json.replace(TOKEN, (token) => {
    if (token.length === 1) depth += token === '{' ? 1 : -1;
    if (depth !== 1 || !MAY_REPEAT.includes(token)) return token;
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
