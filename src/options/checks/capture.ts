import { checkCount, checkList, checkType, fieldsOf, invalid } from '../check.js';
import { toLevel } from '../to-level.js';

const MIN_HANG_THRESHOLD_MS = 100;

/** For each capture, its name in `captureAll` and its options besides `logspool`. */
const CAPTURES = {
  captureErrors: ['errors', 'ignore resources images'],
  captureConsole: ['console', ''],
  captureNetwork: ['network', 'ignore traceOrigins'],
  captureNavigation: ['navigation', ''],
  captureWebVitals: ['webVitals', ''],
  captureInteractions: ['interactions', ''],
  captureHangs: ['hangs', 'threshold'],
  captureCrashes: ['crashes', ''],
} as const;

type CaptureName = keyof typeof CAPTURES;

const isRegExp = (value: unknown): unknown => (value as Partial<RegExp> | null)?.exec;

function rules(option: string, list: unknown): void {
  const isRule = (rule: unknown): unknown => typeof rule === 'string' || isRegExp(rule);
  checkList(option, list as unknown[], 'strings or RegExps', isRule);
}

/** The `redact` option of `configure`. */
export function redact(options: unknown = true): void {
  if (typeof options === 'boolean') return;
  // Some libraries give every object a method `keys` or `replace`.
  const fields = fieldsOf('redact', options, 'keys allow patterns replace');
  const own: typeof fields = Object.assign(Object.create(null), fields);
  rules('redact.keys', own.keys);
  rules('redact.allow', own.allow);
  checkList('redact.patterns', own.patterns as unknown[], 'RegExps', isRegExp);
  checkType('redact.replace', own.replace, 'function');
}

/** The options of one capture, or of Angular's handler. */
export function capture(name: CaptureName | 'angularErrorHandler', options: unknown): void {
  const ownKeys = name === 'angularErrorHandler' ? 'ignore' : CAPTURES[name][1];
  const fields = fieldsOf(name, options, `logspool ${ownKeys}`.trim());
  checkType('logspool', fields.logspool, 'object');
  rules('ignore', fields.ignore);
  checkCount('threshold', fields.threshold, MIN_HANG_THRESHOLD_MS);
  for (const option of ['resources', 'images']) toLevel(fields[option] || 'off', option);
  const isOrigin = (rule: unknown): unknown =>
    typeof rule === 'string' ? /^https?:\/\/[^/?#*]+\/?$/.test(rule) : isRegExp(rule);
  const origins = 'RegExps or origins such as "https://api.example.com"';
  checkList('traceOrigins', fields.traceOrigins as unknown[], origins, isOrigin);
}

/** The options of `captureAll`, also those of the captures that start later. */
export function captureAll(options: unknown): void {
  const keys = Object.values(CAPTURES).map(([key]) => key);
  const fields = fieldsOf('captureAll', options, `logspool ${keys.join(' ')}`);
  checkType('logspool', fields.logspool, 'object');
  for (const [name, [key]] of Object.entries(CAPTURES)) {
    const own = fields[key] ?? true;
    if (typeof own === 'object') capture(name as CaptureName, own);
    else if (typeof own !== 'boolean') invalid(key, own, 'an object, true or false');
  }
}
