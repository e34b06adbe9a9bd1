import type { OrdersQuestion } from '../../protocol/shipping.js';
import { isObject, parseObject } from '../../reading/json-values.js';
import type { Entry } from '../entry.js';
import { Refusal } from '../refusal.js';

/** A page that is in touch, by its question or by its records. */
export type Visitor = OrdersQuestion;

/** The sessions of a batch, each with the MDC of its last record that has one. */
export function visitorsOf(entries: readonly Entry[]): Visitor[] {
  const visitors = new Map<string, Visitor>();
  for (const { session, line } of entries.toReversed()) {
    if (visitors.get(session)?.mdc) continue;
    const mdc = line.includes('"mdc"') ? parseObject(line)?.mdc : undefined;
    visitors.set(session, { session, mdc: isObject(mdc) ? mdc : undefined });
  }
  return [...visitors.values()];
}

const textsIn = (list: unknown): string[] =>
  Array.isArray(list) ? list.filter((item) => typeof item === 'string') : [];

/** Reads a page's question for its orders. */
export function parseQuestion(body: string): Visitor {
  const { session, mdc, stored, pulled } = parseObject(body.trim()) ?? {};
  if (typeof session !== 'string') {
    throw new Refusal(400, 'a question for orders must be a JSON object with a session');
  }
  return {
    session,
    mdc: isObject(mdc) ? mdc : undefined,
    stored: textsIn(stored),
    pulled: textsIn(pulled),
  };
}
