import { invalid } from '../../options/check.js';

/** Reads a server's address. The error leaves it out, since it may hold a password. */
export function toUrl(option: string, url: unknown, ...schemes: string[]): URL {
  const parsed = URL.canParse(String(url)) ? new URL(String(url)) : undefined;
  if (parsed && schemes.includes(parsed.protocol.slice(0, -1))) return parsed;
  const accepted = `a URL that begins with ${schemes.map((scheme) => `${scheme}://`).join(' or ')}`;
  return invalid(option, url && (parsed?.protocol ?? 'something else'), accepted);
}

/** A table's name, with or without a schema. It goes into SQL, so it must be plain. */
export function toTable(option: string, table: string): string {
  if (!/^[a-z_]\w*(\.[a-z_]\w*)?$/i.test(table))
    invalid(option, table, 'a name such as logs or app.logs');
  return table;
}
