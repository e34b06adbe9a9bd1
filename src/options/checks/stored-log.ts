import { attempt } from '../../platform/attempt.js';
import { checkDatePattern } from '../check-date-pattern.js';
import { checkFileName } from '../check-file-name.js';
import { checkCount, checkType, fieldsOf, invalid } from '../check.js';

function checkChoice(option: string, value: unknown, choices: unknown[]): void {
  if (value === undefined || choices.includes(value)) return;
  invalid(option, value, `"${choices.join('" or "')}"`);
}

/** The `ship` option of a stored file. Its `url` and `level` are checked as they are parsed. */
export function ship(options: unknown): void {
  const keys = 'url interval format headers credentials compress level context sample orders';
  const fields = fieldsOf('ship', options, keys);
  const { headers, sample = 1, orders } = fields;
  checkChoice('ship.format', fields.format, ['ndjson', 'otlp']);
  checkChoice('ship.credentials', fields.credentials, ['omit', 'same-origin', 'include']);
  const needsNoCheck = headers === undefined || typeof headers === 'function';
  if (!needsNoCheck && !attempt(() => new Headers(headers as Record<string, string>))) {
    invalid('ship.headers', typeof headers, 'an object of valid headers or a function');
  }
  const isShare = typeof sample === 'number' && sample >= 0 && sample <= 1;
  if (!isShare) invalid('ship.sample', sample, 'a number from 0 to 1');
  checkCount('ship.interval', fields.interval);
  checkCount('ship.context', fields.context);
  checkType('ship.compress', fields.compress, 'boolean');
  if (typeof orders === 'object') {
    checkType('ship.orders.pull', fieldsOf('ship.orders', orders, 'pull').pull, 'boolean');
  } else {
    checkType('ship.orders', orders, 'boolean');
  }
}

/** The options of `rollingFile` that it takes as they are. */
export function rollingFile(file: unknown, maxBackups: unknown, datePattern: unknown): void {
  checkFileName('file', file);
  checkCount('maxBackups', maxBackups);
  if (datePattern !== undefined) checkDatePattern('datePattern', datePattern);
}
