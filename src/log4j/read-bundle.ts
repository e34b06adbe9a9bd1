import type { Bundle } from '../layouts/resource-bundle.js';
import { decode, type Log4jSource } from './decode.js';
import { readProperties } from './properties.js';

/** The messages of a `.properties` file, for `resourceBundle`. Bytes may be given an `encoding`. */
export function readBundle(source: Log4jSource, options?: { encoding?: string }): Bundle {
  const properties = readProperties(decode(source, { encoding: options?.encoding }));
  return Object.fromEntries([...properties].map(([key, { value }]) => [key, value]));
}
