import type { Bundle } from '../layouts/resource-bundle.js';
import { print } from '../platform/print.js';
import { decode, type Log4jSource } from './decode.js';
import { readProperties } from './properties.js';

/** The messages of a `.properties` file, for `resourceBundle`. Bytes may be given an `encoding`. */
export function readBundle(source: Log4jSource, options?: { encoding?: string }): Bundle {
  const problems: string[] = [];
  const reporter = { warn: (line: number, text: string) => problems.push(`line ${line}: ${text}`) };
  const properties = readProperties(decode(source, { encoding: options?.encoding, reporter }));
  if (problems.length) print('warn', `logspool: resource bundle, ${problems[0]}`);
  return Object.fromEntries([...properties].map(([key, { value }]) => [key, value]));
}
