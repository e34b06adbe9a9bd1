import type { Parts } from '../parts.js';
import { type Answer, json } from './exchange.js';

/** What `/health` may warn of. */
export const WARNING_TOPICS = ['disk', 'reports', 'alerts'] as const;

type Warnings = Partial<Record<(typeof WARNING_TOPICS)[number], string>>;

const MB = 1 << 20;

const megabytes = (bytes: number): string => `${Math.floor(bytes / MB)} MB`;

/** What needs a person soon, though records may still arrive. */
export async function warningsOf({ disk, service, alerts }: Parts): Promise<Warnings> {
  const warnings: Warnings = {};
  const [space, room] = await Promise.all([disk.usage(), service.reports?.room()]);
  if (space && space.state !== 'ok') {
    const { freeBytes, reserveBytes } = space;
    warnings.disk = `${megabytes(freeBytes)} are free; senders must wait below ${megabytes(reserveBytes)}`;
  }
  if (room && room.state !== 'ok') {
    const share = `${Math.floor((room.usedBytes / room.maxBytes) * 100)}% of the room for reports is used`;
    warnings.reports = room.state === 'full' ? `reports are refused: ${share}` : share;
  }
  const problems = (alerts?.status ?? []).flatMap(({ channel, problem }) =>
    problem === undefined ? [] : `${channel}: ${problem}`,
  );
  if (problems.length) warnings.alerts = problems.join('; ');
  return warnings;
}

/** `GET /health`. It answers 200 as long as the collector can make records safe. */
export async function getHealth(parts: Parts): Promise<Answer> {
  const { outlets, state } = parts.service;
  const destinations = outlets.map(({ destination, condition }) => [
    destination.name,
    condition.problem ? 'down' : 'up',
  ]);
  const reasons = outlets.flatMap(({ destination, condition }) => {
    const reason = condition.reason ?? condition.warning;
    return reason === undefined ? [] : [[destination.name, reason]];
  });
  const warnings = await warningsOf(parts);
  const hasWarnings = Object.keys(warnings).length > 0;
  const isFull = (await parts.disk.usage())?.state === 'full';
  const status = state !== 'ok' ? state : isFull ? 'failing' : hasWarnings ? 'warning' : 'ok';
  const health = {
    status,
    destinations: Object.fromEntries(destinations),
    ...(reasons.length > 0 && { reasons: Object.fromEntries(reasons) }),
    ...(hasWarnings && { warnings }),
  };
  return json(health, status === 'ok' || status === 'warning' ? 200 : 503);
}
