// Parsed, a line can take twenty times its size, so the limits are checked on its text.

/** A page cuts each of a record's five parts at 100,000 characters. */
export const MAX_LINE_BYTES = 4 << 20;
/** A page can fit some 170,000 values into those parts. */
export const MAX_VALUES = 400_000;

const TOO_LARGE = '"[too large]"';

/** Where the string that opens at `start` closes. */
function endOfString(json: string, start: number): number {
  let at = start + 1;
  while (at < json.length && json[at] !== '"') at += json[at] === '\\' ? 2 : 1;
  return at;
}

/** Whether the JSON holds more values than that, counted by the commas and brackets before them. */
export function hasMoreValues(json: string, limit: number): boolean {
  if (json.length <= limit) return false;
  let count = 0;
  for (let at = 0; at < json.length && count <= limit; at++) {
    const char = json[at];
    if (char === '"') at = endOfString(json, at);
    else if (char === ',' || char === '[' || char === '{') count++;
  }
  return count > limit;
}

/** The text of each member of a JSON object, as `"key":value`. */
function* membersOf(json: string): Generator<string> {
  let depth = 0;
  let start = json.indexOf('{') + 1;
  for (let at = 0; at < json.length; at++) {
    const char = json[at];
    if (char === '"') at = endOfString(json, at);
    else if (char === '[' || char === '{') depth++;
    else if (char === ']' || char === '}') depth--;
    const isEnd = (char === ',' && depth === 1) || (char === '}' && depth === 0);
    if (!isEnd) continue;
    yield json.slice(start, at);
    start = at + 1;
  }
}

/** A record has a dozen. */
const MAX_MEMBERS = 100;

function placeholder(member: string): string {
  const key = member.slice(0, endOfString(member, member.indexOf('"')) + 1).trim();
  // The MDC of a valid record is an object.
  return key === '"mdc"' ? `${key}:{"cut":${TOO_LARGE}}` : `${key}:${TOO_LARGE}`;
}

/**
 * A stored line in a form that is safe to parse. A folder from before the limits may hold a line of
 * millions of values: its large members become `"[too large]"`, and the record is otherwise whole.
 */
export function withinLimits(line: string): string {
  if (!hasMoreValues(line, MAX_VALUES)) return line;
  const members: string[] = [];
  for (const member of membersOf(line)) {
    members.push(hasMoreValues(member, MAX_VALUES / MAX_MEMBERS) ? placeholder(member) : member);
    if (members.length === MAX_MEMBERS) break;
  }
  return `{${members.join()}}`;
}
