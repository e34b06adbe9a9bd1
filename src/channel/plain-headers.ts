import type { HeaderValues } from '../protocol/shipping.js';

/** With names in lower case, and in a form that can be posted to a worker. Throws on a bad one. */
export function plainHeaders(headers: HeadersInit | undefined): HeaderValues {
  return headers === undefined ? {} : Object.fromEntries(new Headers(headers));
}
