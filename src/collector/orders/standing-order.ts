import { randomUUID } from 'node:crypto';
import { ROOT } from '../../loggers/hierarchy.js';
import { checkCount, checkKeys, checkType, invalid } from '../../options/check.js';
import { toLevel } from '../../options/to-level.js';
import type { Subject } from '../../protocol/collector-api.js';
import type { LevelInput } from '../../record/level.js';
import { type SubjectInput, toSubject } from '../subject.js';

/** What to ask of a session's or a user's page. `level: null` withdraws a level order. */
export type OrderRequest = SubjectInput & {
  /** How long the order stands. The default is an hour, or a week for a pull or an order by MDC. */
  minutes?: number;
} & (
    | { type: 'level'; /** The root, if not given. */ logger?: string; level: LevelInput | null }
    | { type: 'roll' }
    | { type: 'pull' }
  );

/** An order, and when it lapses and was given, in ISO 8601. */
export type StandingOrder = Subject & { expires: string; given?: string } & (
    | { type: 'level'; logger: string; level: string | null }
    | { type: 'roll' }
    | { type: 'pull'; id: string }
  );

const TYPES = ['level', 'roll', 'pull'];
const MINUTE_MS = 60_000;
const HOUR_MINUTES = 60;
const WEEK_MINUTES = 10_080;
const MAX_MINUTES = 525_600;

/** Checks a request, and throws an error that names what is wrong with it. */
export function toOrder(request: OrderRequest): StandingOrder {
  const hasLevel = request?.type !== 'roll' && request?.type !== 'pull';
  checkKeys('an order', request, `type session user mdc minutes${hasLevel ? ' logger level' : ''}`);
  if (!TYPES.includes(request.type)) invalid('type', request.type, '"level", "roll" or "pull"');
  const subject = toSubject({ session: request.session, user: request.user, mdc: request.mdc });
  if (subject.session && subject.mdc)
    invalid('session', 'both', 'left out when user or mdc is given');

  const waitsForVisit = request.type === 'pull' || subject.mdc;
  const { minutes = waitsForVisit ? WEEK_MINUTES : HOUR_MINUTES } = request;
  checkCount('minutes', minutes, 1);
  const after = (span: number): string => new Date(Date.now() + span * MINUTE_MS).toISOString();
  const expires = after(Math.min(minutes, MAX_MINUTES));
  if (request.type === 'roll') return { type: 'roll', ...subject, expires };
  if (request.type === 'pull')
    return { type: 'pull', id: randomUUID(), ...subject, expires, given: after(0) };

  checkType('logger', request.logger, 'string');
  const order = { type: request.type, ...subject, logger: request.logger || ROOT };
  if (request.level === null) return { ...order, level: null, expires: after(0) };
  return { ...order, level: toLevel(request.level).name, expires };
}

/** An order replaces the one before that has the same key. */
export function keyOf(order: StandingOrder): string {
  const values = Object.entries(order.mdc ?? {}).sort();
  return JSON.stringify([order.type, order.session, values, 'logger' in order && order.logger]);
}
