import { type Fields, isObject } from '../../reading/json-values.js';

const MAX_CHARS = 4000;

/** An `app` or an MDC for a row of a list: those of its members that fit into a few kilobytes. */
export function briefFields<Brief extends Fields = Fields>(value: unknown): Brief | undefined {
  if (!isObject(value)) return undefined;
  const kept: [string, unknown][] = [];
  let chars = 0;
  for (const member of Object.entries(value)) {
    const { length } = JSON.stringify(member);
    if (chars + length > MAX_CHARS) continue;
    chars += length;
    kept.push(member);
  }
  return Object.fromEntries(kept) as Brief;
}
