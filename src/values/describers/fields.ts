/** An object to read from, or the fields that describe one. */
export type Fields = Record<string, unknown>;

/** A field of which the beginning is enough. */
export class Excerpt {
  constructor(readonly value: unknown) {}
}
