// A month of a shop's logs, the same each time: sessions of 100 records, many of them at once.
import { closeSync, mkdirSync, openSync, readdirSync, writeSync } from 'node:fs';
import { join } from 'node:path';

const RECORDS_A_SESSION = 100;
const SESSIONS_A_USER = 4;
/** Each has one error, of one of `ERROR_KINDS` kinds. */
const ERROR_KINDS = 40;
/** In one record of 100,000. */
export const RARE_TEXT = 'voucher expired';
/** In one record of five. */
const COMMON_TEXT = 'added';
const DAY_MS = 86_400_000;
const SPAN_MS = 30 * DAY_MS;
/** Older records would be taken for those of a wrong clock. */
const START = Math.floor(Date.now() / DAY_MS) * DAY_MS - SPAN_MS;

const SESSIONS_AT_ONCE = 200;
const RECORDS_A_WAVE = SESSIONS_AT_ONCE * RECORDS_A_SESSION;
const RELEASES = 5;
const FILE_BYTES = 64 << 20;
const NOUNS = 'cart price stock token coupon address basket invoice'.split(' ');
const FAULTS = ['is missing', 'timed out', 'was refused', 'is stale', 'has no owner'];
const VITALS = ['TTFB', 'FCP', 'LCP', 'CLS', 'INP'];
const ROUTES = ['/', '/cart', '/search', '/account'];
const STEPS = [
  ['INFO', 'cart', 'added'],
  ['DEBUG', 'http', 'got'],
  ['INFO', 'nav', 'saw'],
  ['DEBUG', 'store', 'kept'],
  ['WARN', 'http', 'slow'],
];

/** Sessions' ids are in no order, as real ones are. */
const sessionId = (number) => (Math.imul(number + 1, 0x9e3779b1) >>> 0).toString(36);

function failure(number, release) {
  const kind = number % ERROR_KINDS;
  const message = `${NOUNS[kind % NOUNS.length]} ${number} ${FAULTS[kind % FAULTS.length]}`;
  const stack = `TypeError: ${message}\n    at submit (https://shop.example/assets/pay-B${release}xk2Qd1.js:1:${kind})`;
  const error = JSON.stringify({ name: 'TypeError', message, stack });
  return `"level":"ERROR","logger":"pay","message":"paying failed","error":${error}`;
}

/** A session measures each vital once, and has one route and one click. */
function captured(sequence, number) {
  const route = ROUTES[number % ROUTES.length];
  const line = (logger, message, data) =>
    JSON.stringify({ level: 'INFO', logger: `capture.${logger}`, message, data }).slice(1, -1);
  const name = VITALS[sequence - 1];
  if (name)
    return line('vitals', name, {
      name,
      id: `v${sessionId(number)}${sequence}`,
      value: (number * 7919) % 4000,
      route,
    });
  if (sequence === 6) return line('navigation', `route ${route}`, { type: 'route', to: route });
  return sequence === 7 ? line('interactions', `click ${NOUNS[number % NOUNS.length]}`) : undefined;
}

function lineOf(index, total) {
  const wave = Math.floor(index / RECORDS_A_WAVE);
  const number = wave * SESSIONS_AT_ONCE + (index % SESSIONS_AT_ONCE);
  const sequence = Math.floor((index % RECORDS_A_WAVE) / SESSIONS_AT_ONCE);
  const session = sessionId(number);
  const user = number % (total / RECORDS_A_SESSION / SESSIONS_A_USER);
  const release = Math.floor((index / total) * RELEASES);
  const time = new Date(START + Math.floor((index / total) * SPAN_MS)).toISOString();
  const [level, logger, verb] = STEPS[sequence % STEPS.length];
  const message = index % 100_000 === 77 ? RARE_TEXT : `${verb} item ${index % 9973}`;
  const content =
    sequence === 60
      ? failure(number, release)
      : (message !== RARE_TEXT && captured(sequence, number)) ||
        `"level":"${level}","logger":"${logger}","message":"${message}"`;
  return `{"id":"${session}:${sequence}","time":"${time}",${content},"session":"${session}","app":{"name":"shop","version":"1.${release}","environment":"production"},"mdc":{"user":"u-${user}"},"received":"${time}"}\n`;
}

/** That many records as NDJSON, in pieces of a few megabytes. */
export function* shopRecords(total) {
  for (let start = 0; start < total; start += RECORDS_A_WAVE) {
    yield Array.from({ length: RECORDS_A_WAVE }, (_, at) => lineOf(start + at, total)).join('');
  }
}

/** Writes them as a collector's files, with none of its indexes. */
export function writeShopFolder(dir, total) {
  mkdirSync(dir, { recursive: true });
  let files = 0;
  let size = 0;
  const nextFile = () =>
    openSync(join(dir, `records.${String(++files).padStart(6, '0')}.2026-01-15.ndjson`), 'w');
  let file = nextFile();
  for (const piece of shopRecords(total)) {
    if (size >= FILE_BYTES) {
      closeSync(file);
      file = nextFile();
      size = 0;
    }
    size += writeSync(file, piece);
  }
  closeSync(file);
}

export const filesOf = (dir) =>
  readdirSync(dir)
    .filter((name) => name.endsWith('.ndjson'))
    .map((name) => join(dir, name));

/** What support asks of that many records, and how many rows each answer must have. `error` is a kind's id. */
export function shopQuestions(total, error) {
  const user = (run) => ({ 'mdc.user': `u-${17 + run}` });
  const lastDays = () => ({ from: START + SPAN_MS - 2 * DAY_MS });
  const rare = () => ({ text: RARE_TEXT });
  const question = (name, route, parameters, rows) => ({ name, route, parameters, rows });
  return [
    question('sessions of a user', 'sessions', user, SESSIONS_A_USER),
    question('error groups', 'errors', undefined, ERROR_KINDS),
    question('error groups of two days', 'errors', lastDays, ERROR_KINDS),
    question('error groups by users', 'errors', () => ({ sort: 'users' }), ERROR_KINDS),
    question(
      'error groups of an environment',
      'errors',
      () => ({ environment: 'production' }),
      ERROR_KINDS,
    ),
    question('apps', 'apps', undefined, 1),
    question('releases', 'releases', undefined, RELEASES),
    question('vitals by route', 'vitals', () => ({ version: '1.4' }), ROUTES.length),
    // Each kind follows one click on one route.
    question("a kind's traits", 'traits', () => ({ error }), 2),
    question('newest 100 sessions', 'sessions', () => ({ limit: 100 }), 100),
    question('newest 100 records', 'records', () => ({ limit: 100, order: 'newest' }), 100),
    question('records of a user', 'records', user, SESSIONS_A_USER * RECORDS_A_SESSION),
    question('one session', 'records', (run) => ({ session: sessionId(run) }), RECORDS_A_SESSION),
    question('records with a rare text', 'records', rare, total / 100_000),
    question('sessions with a common text', 'sessions', () => ({ text: COMMON_TEXT }), 1000),
  ];
}
