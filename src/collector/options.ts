import { resolve } from 'node:path';
import {
  type ByteSize,
  checkCount,
  checkKeys,
  checkList,
  checkType,
  invalid,
  toBytes,
} from '../options/check.js';
import type { UploadRow } from '../protocol/collector-api.js';
import { checkDatePattern } from '../options/check-date-pattern.js';
import type { RollingRules } from '../rolling/contract.js';
import type { Destination } from './delivery/destination.js';
import { failure, type OnError, warn } from './errors.js';

/** A mail server, and whom to mail through it. */
export interface MailerOptions {
  /** `smtp://user:password@host:587`, or `smtps://`. Nodemailer's settings may follow as a query. */
  url: string;
  from: string;
  /** Addresses, with commas between them. */
  to: string;
  cc?: string;
  bcc?: string;
  replyTo?: string;
  /** The start of each subject. The default is `[logspool]`. */
  subject?: string;
}

/** Where alerts go. Give either or both. */
export interface AlertOptions {
  /** Gets a POST of `{ type, text, link }`, as an incoming webhook of Slack or Mattermost takes it. */
  webhook?: string;
  /** Needs `nodemailer`. */
  mail?: MailerOptions;
}

/** The options of `createCollector`. Give `dir`, `destinations` or both. */
export interface CollectorOptions {
  /** The folder for `*.ndjson` files. With none, a batch is acknowledged once every destination has it. */
  dir?: string;
  /** The size at which a file ends. The default is 64 MB. */
  maxFileSize?: ByteSize;
  /** The period at which a file ends, as in log4j. The default is `'.'yyyy-MM-dd`, a day. */
  datePattern?: string;
  /** How many finished files are kept. By default, all. */
  maxBackups?: number;
  /** Records and reports are deleted at this age. By default they are kept. */
  maxAgeDays?: number;
  /** The memory for knowing repeats in finished files, at four bytes a page load. The default is 64 MB. */
  repeatMemory?: ByteSize;
  /** The cache of the folder's index. The default, and the most, is 48 MB. */
  searchMemory?: ByteSize;
  /** A search is given up after this long. The default is 30. */
  maxSearchSeconds?: number;
  destinations?: readonly Destination[];
  /** Pages that may send, such as `https://shop.example`, `https://*.shop.example` or `*`. By default, those on loopback. */
  origins?: readonly string[];
  /** If set, senders need one of these as `Authorization: Bearer`, `X-Logspool-Key` or `?key=`. */
  ingestKey?: string | readonly string[];
  /** As `Authorization: Bearer`, it allows reading, giving orders, adding maps and erasing. */
  readToken?: string;
  /** A second token, which only reads. With neither, reading is off. */
  readOnlyToken?: string;
  /** A token for CI, which can only add source maps. */
  mapsToken?: string;
  /** Requests a minute from one address. By default there is no limit. */
  rateLimit?: number;
  /** How many proxies stand in front, each adding to `X-Forwarded-For`. The default is 0. */
  trustProxies?: number;
  /** A batch as it is sent. The default is 8 MB. */
  maxBodySize?: ByteSize;
  /** A batch once unpacked. The default is 16 MB. */
  maxUnpackedSize?: ByteSize;
  /** One upload of `sendSession`. The default is 32 MB. */
  maxUploadSize?: ByteSize;
  /** All uploads together; more are refused. The default is 1 GB. */
  maxUploadsTotal?: ByteSize;
  /** Senders must wait while the folder's disk has less free. The default is 1 GB, or a tenth of a small disk. */
  diskReserve?: ByteSize;
  /** Where to send alerts of new errors, regressions, spikes and reports. They need `publicUrl`. */
  alerts?: AlertOptions;
  /** Where people open the collector's page, for the links in alerts, mails and tickets. */
  publicUrl?: string;
  /** Pulls the session in which a new kind of error first appears, from apps that allow pulls. */
  autoPull?: boolean;
  /** The prefix of every route, for a server that doesn't take it off itself. */
  basePath?: string;
  /** Hears of a full disk, a destination that is down and the like. By default they go to stderr. */
  onError?: (error: Error) => void;
  /** Hears of what `maxBackups` and `maxAgeDays` delete. By default that goes to stderr. */
  onNotice?: (text: string) => void;
  /** Hears of each new report that a user sends. */
  onReport?: (report: UploadRow) => void;
}

/** The options, checked and with their defaults. */
export interface Settings {
  dir: string | undefined;
  rules: RollingRules;
  maxAgeDays: number | undefined;
  repeatMemoryBytes: number;
  searchMemoryBytes: number;
  maxSearchSeconds: number;
  destinations: readonly Destination[];
  origins: readonly string[] | undefined;
  ingestKeys: readonly string[];
  readToken: string | undefined;
  readOnlyToken: string | undefined;
  mapsToken: string | undefined;
  rateLimit: number | undefined;
  trustProxies: number;
  maxBodyBytes: number;
  maxUnpackedBytes: number;
  maxUploadBytes: number;
  maxUploadsTotalBytes: number;
  /** Undefined for the default, which depends on the disk. */
  diskReserveBytes: number | undefined;
  basePath: string;
  onError: OnError;
  onNotice(text: string): void;
  onReport(report: UploadRow): void;
}

const KEYS =
  'dir maxFileSize datePattern maxBackups repeatMemory destinations origins ingestKey readToken ' +
  'rateLimit trustProxies maxBodySize maxUnpackedSize maxUploadSize maxUploadsTotal basePath ' +
  'maxAgeDays searchMemory maxSearchSeconds readOnlyToken mapsToken diskReserve ' +
  'alerts publicUrl autoPull onError onNotice onReport';

const DEFAULT_SEARCH_SECONDS = 30;
const MAX_SEARCH_SECONDS = 86_400;

function toOrigin(origin: string): string {
  if (origin === '*') return origin;
  const [, scheme = '', wildcard = '', name = ''] =
    /^([a-z][a-z\d+.-]*:\/\/)(\*\.)?([^/*?#@\s]+)\/?$/i.exec(origin) ?? [];
  const plain = scheme + name;
  if (!URL.canParse(plain)) {
    return invalid(
      'each of origins',
      origin,
      'like https://shop.example, https://*.shop.example or *',
    );
  }
  const { protocol, host } = new URL(plain);
  return `${protocol}//${wildcard}${host}`;
}

function checkSecret(option: string, secret: unknown): void {
  if (typeof secret !== 'string' || !/^[!-~]+$/.test(secret)) {
    invalid(option, secret && 'something else', 'ASCII text with no spaces');
  }
}

function checkSecrets(ingestKeys: string[], options: CollectorOptions): void {
  for (const key of ingestKeys) checkSecret('ingestKey', key);
  const tokens = new Set<string>();
  for (const option of ['readToken', 'readOnlyToken', 'mapsToken'] as const) {
    const token = options[option];
    if (token === undefined) continue;
    checkSecret(option, token);
    if (ingestKeys.includes(token)) {
      invalid(option, 'the ingest key', 'a secret, which a key that pages hold is not');
    }
    if (tokens.has(token)) invalid(option, 'the same', 'different from the other tokens');
    tokens.add(token);
  }
}

/** A listener that throws must not fail the upload, which is stored by then. */
function reportListener({ onReport }: CollectorOptions, onError: OnError): Settings['onReport'] {
  const tell = async (report: UploadRow): Promise<void> => onReport?.(report);
  return (report) =>
    void tell(report).catch((error: unknown) => onError(failure('onReport failed', error)));
}

/** Unlike other sizes, the reserve may be 0. */
function toReserve(size: ByteSize | undefined): number | undefined {
  if (size === undefined) return undefined;
  return `${size}` === '0' ? 0 : toBytes('diskReserve', size);
}

function checkDestinations({ dir, destinations = [] }: CollectorOptions): void {
  checkList(
    'destinations',
    destinations,
    'destinations',
    (item) => typeof item?.write === 'function' && item.name,
  );
  if (dir === '' || (dir === undefined && !destinations.length)) {
    invalid('dir', dir, 'a folder, unless there are destinations');
  }
  const names = destinations.map(({ name }) => name);
  const repeated = names.find((name, index) => names.indexOf(name) < index);
  if (repeated) invalid("each destination's name", repeated, 'different from the others');
}

/** Ends a search of the collector's own when its time is up. */
export const searchDeadline = ({ maxSearchSeconds }: Settings): AbortSignal =>
  AbortSignal.timeout(Math.ceil(maxSearchSeconds * 1000));

/** Checks the options, and throws an error that names the first wrong one. */
export function toSettings(options: CollectorOptions): Settings {
  checkKeys('createCollector', options, KEYS);
  const { dir, datePattern = "'.'yyyy-MM-dd", maxBackups, readToken, basePath = '' } = options;
  for (const key of ['dir', 'basePath'] as const) checkType(key, options[key], 'string');
  for (const key of ['onError', 'onNotice', 'onReport'] as const)
    checkType(key, options[key], 'function');
  checkDatePattern('datePattern', datePattern);
  checkCount('maxBackups', maxBackups);
  checkCount('maxAgeDays', options.maxAgeDays, 1);
  checkCount('rateLimit', options.rateLimit, 1);
  checkCount('trustProxies', options.trustProxies);
  const { maxSearchSeconds = DEFAULT_SEARCH_SECONDS } = options;
  if (!(typeof maxSearchSeconds === 'number' && maxSearchSeconds > 0)) {
    invalid('maxSearchSeconds', maxSearchSeconds, 'a number above 0');
  }
  checkList('origins', options.origins, 'origins', (origin) => typeof origin === 'string');
  checkDestinations(options);
  if (!/^(\/|$)/.test(basePath)) invalid('basePath', basePath, 'a path such as /telemetry');
  const ingestKeys = [options.ingestKey ?? []].flat();
  checkSecrets(ingestKeys, options);
  const size = (key: keyof CollectorOptions, fallback: ByteSize): number =>
    toBytes(key, (options[key] as ByteSize | undefined) ?? fallback);
  const onError = options.onError ?? ((error) => warn(error.message));
  return {
    dir: dir && resolve(dir),
    rules: { file: 'records', maxFileSize: size('maxFileSize', '64MB'), datePattern, maxBackups },
    maxAgeDays: options.maxAgeDays === Infinity ? undefined : options.maxAgeDays,
    repeatMemoryBytes: size('repeatMemory', '64MB'),
    searchMemoryBytes: size('searchMemory', '48MB'),
    maxSearchSeconds: Math.min(maxSearchSeconds, MAX_SEARCH_SECONDS),
    destinations: options.destinations ?? [],
    origins: options.origins?.map(toOrigin),
    ingestKeys,
    readToken,
    readOnlyToken: options.readOnlyToken,
    mapsToken: options.mapsToken,
    rateLimit: options.rateLimit,
    trustProxies: options.trustProxies ?? 0,
    maxBodyBytes: size('maxBodySize', '8MB'),
    maxUnpackedBytes: size('maxUnpackedSize', '16MB'),
    maxUploadBytes: size('maxUploadSize', '32MB'),
    maxUploadsTotalBytes: size('maxUploadsTotal', '1GB'),
    diskReserveBytes: toReserve(options.diskReserve),
    basePath: basePath.replace(/\/+$/, ''),
    onError,
    onReport: reportListener(options, onError),
    onNotice: options.onNotice ?? warn,
  };
}
