/** Passes over what a `toJSON` made of the value, and takes the value itself. */
function asItIs(this: Record<string, unknown>, key: string): unknown {
  return this[key];
}

/** The JSON of plain data. Prototype.js gives arrays a `toJSON` that turns them into strings. */
export function plainJson(value: unknown, indent?: number): string {
  return JSON.stringify(value, asItIs, indent);
}
