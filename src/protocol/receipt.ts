import type { Receipt } from './shipping.js';

/** The id of the record in a line of the wire format, which begins with it. */
export const idOf = (line: string): string => /"id":"(.*?)"/.exec(line)?.[1] ?? line;

export const receiptOf = (log: string, lines: readonly string[]): Receipt => ({
  log,
  ids: lines.map(idOf),
});

/**
 * Whether the answer says that the server has the records. A captive portal or a fallback route
 * answers 200 too, with a web page. The type alone won't tell: Express calls a bare "ok" text/html.
 */
export function isAcknowledgement({ ok, headers }: Response, body: string): boolean {
  const isCalledHtml = headers.get('content-type')?.includes('html') && body.includes('<');
  return ok && !isCalledHtml && !/^\s*<(!doctype html|html)/i.test(body);
}
