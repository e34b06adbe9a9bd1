/** An object to read from, or the fields that describe one. */
export type Fields = Record<string, unknown>;

/** The name of a built-in's class. Unlike `instanceof`, it holds for values from another frame. */
export function tagOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice('[object '.length, -1);
}
