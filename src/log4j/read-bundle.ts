import type { Bundle } from '../layouts/resource-bundle.js';
import { decode, type Log4jSource } from './decode.js';
import { readProperties } from './properties.js';

/** The messages of a `.properties` file, for `resourceBundle`. */
export function readBundle(source: Log4jSource): Bundle {
  return Object.fromEntries(
    [...readProperties(decode(source))].map(([key, { value }]) => [key, value]),
  );
}
