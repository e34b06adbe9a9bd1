import { readFile } from 'node:fs/promises';
import { parseArgs } from 'node:util';
import type { Destination } from '../collector/delivery/destination.js';
import { destinationsFromLog4j } from '../collector/log4j/destinations-from-log4j.js';
import type { AlertOptions, CollectorOptions } from '../collector/options.js';
import { describe, warn } from '../collector/errors.js';
import { invalid } from '../options/check.js';
import { DESTINATION_USAGE, destinationFlags, readDestinationFlags } from './destination-flags.js';
import { DEFAULT_DIR, DEFAULT_PORT } from './remote.js';

export const usage = `Usage: logspool collect [options]

Takes POST /logs and writes each record once to *.ndjson files.

  --port N                  default ${DEFAULT_PORT}; 0 takes a free one
  --host ADDRESS            default 127.0.0.1
  --dir FOLDER              default ${DEFAULT_DIR}
  --no-dir                  keep no files: answer once every destination has the batch
  --max-file-size SIZE      default 64MB
  --date-pattern PATTERN    when a file ends; default '.'yyyy-MM-dd
  --max-backups N           delete older files; by default all are kept
  --max-age-days N          delete records and reports at this age; by default all are kept
  --disk-reserve SIZE       senders wait while less is free; default 1GB, or a tenth of a small disk
  --repeat-memory SIZE      for knowing repeats; default 64MB
  --search-memory SIZE      the index's cache; default and most 48MB
  --max-search-seconds N    a search is given up after this long; default 30

Access
  --origin ORIGIN           a site that may send; repeatable; default: loopback pages
  --ingest-key KEY          senders need it; repeatable (or LOGSPOOL_INGEST_KEY)
  --read-token TOKEN        reads, gives orders and erases (or LOGSPOOL_READ_TOKEN);
                            by default one is made
  --read-only-token TOKEN   a second one that only reads (or LOGSPOOL_READ_ONLY_TOKEN)
  --maps-token TOKEN        one for CI that only adds source maps (or LOGSPOOL_MAPS_TOKEN)
  --rate-limit N            requests a minute from one address; default: no limit
  --trust-proxies N         proxies in front that add to X-Forwarded-For; default 0
  --max-body-size SIZE      a batch as sent; default 8MB
  --max-unpacked-size SIZE  a batch unpacked; default 16MB
  --max-upload-size SIZE    an uploaded session; default 32MB
  --max-uploads-total SIZE  default 1GB

Alerts, of new errors, regressions, spikes and reports
  --alert-webhook URL       such as Slack's or Mattermost's (or LOGSPOOL_ALERT_WEBHOOK)
  --alert-mail smtp://HOST  (or LOGSPOOL_ALERT_MAIL), with --alert-mail-from and --alert-mail-to
  --public-url URL          where people open this collector, for links; default: where it listens
  --auto-pull               pull the session in which a new error first appears

${DESTINATION_USAGE}
`;

const text = { type: 'string' } as const;
const list = { type: 'string', multiple: true } as const;

const FLAGS = {
  port: text,
  host: text,
  dir: text,
  config: text,
  'no-dir': { type: 'boolean' },
  'max-file-size': text,
  'date-pattern': text,
  'max-backups': text,
  'max-age-days': text,
  'disk-reserve': text,
  'repeat-memory': text,
  'search-memory': text,
  'max-search-seconds': text,
  origin: list,
  'ingest-key': list,
  'read-token': text,
  'read-only-token': text,
  'maps-token': text,
  'rate-limit': text,
  'trust-proxies': text,
  'max-body-size': text,
  'max-unpacked-size': text,
  'max-upload-size': text,
  'max-uploads-total': text,
  'alert-webhook': text,
  'alert-mail': text,
  'alert-mail-from': text,
  'alert-mail-to': text,
  'public-url': text,
  'auto-pull': { type: 'boolean' },
} as const;

/** A flag's whole number, if the flag was given. */
function toCount(flag: string, value: string | undefined, most = Infinity): number | undefined {
  if (value === undefined) return value;
  if (/^\d+$/.test(value) && Number(value) <= most) return Number(value);
  return invalid(
    `--${flag}`,
    value,
    most < Infinity ? `a number from 0 to ${most}` : 'a whole number',
  );
}

async function readConfig(path: string | undefined): Promise<Destination[]> {
  if (path === undefined) return [];
  try {
    const { destinations, warnings } = destinationsFromLog4j(await readFile(path), {
      variables: process.env,
    });
    for (const { line, message } of warnings) warn(`${path}:${line}: ${message}`);
    return destinations;
  } catch (error) {
    const { line, reason = describe(error) } = error as { line?: number; reason?: string };
    // eslint-disable-next-line preserve-caught-error -- it would be printed a second time
    throw new Error(`${path}${line ? `:${line}` : ''}: ${reason}`);
  }
}

function readAlertFlags(
  flags: Partial<Record<`alert-${'webhook' | 'mail' | 'mail-from' | 'mail-to'}`, string>>,
): AlertOptions {
  const { LOGSPOOL_ALERT_WEBHOOK, LOGSPOOL_ALERT_MAIL } = process.env;
  const {
    'alert-webhook': webhook = LOGSPOOL_ALERT_WEBHOOK || undefined,
    'alert-mail': url = LOGSPOOL_ALERT_MAIL || undefined,
    'alert-mail-from': from = '',
    'alert-mail-to': to = '',
  } = flags;
  if (url === undefined && (from || to))
    throw new Error(`--alert-mail-${from ? 'from' : 'to'} needs --alert-mail`);
  return { webhook, mail: url === undefined ? undefined : { url, from, to } };
}

/** What the flags and the environment ask of `logspool collect`. */
export async function readCollectOptions(
  args: string[],
): Promise<{ host: string; port: number; options: CollectorOptions }> {
  const { values } = parseArgs({ args, options: { ...destinationFlags(), ...FLAGS } });
  const { env } = process;
  if (values['no-dir'] && values.dir !== undefined)
    throw new Error('give --dir or --no-dir, not both');
  // To Node, an empty host means every interface.
  if (values.host === '') invalid('--host', '', 'an address such as 127.0.0.1 or 0.0.0.0');
  const destinations = [...readDestinationFlags(values), ...(await readConfig(values.config))];
  if (values['no-dir'] && !destinations.length)
    throw new Error('--no-dir needs a destination, such as --clickhouse');
  return {
    host: values.host ?? '127.0.0.1',
    port: toCount('port', values.port, 65535) ?? DEFAULT_PORT,
    options: {
      dir: values['no-dir'] ? undefined : (values.dir ?? DEFAULT_DIR),
      maxFileSize: values['max-file-size'],
      datePattern: values['date-pattern'],
      maxBackups: toCount('max-backups', values['max-backups']),
      maxAgeDays: toCount('max-age-days', values['max-age-days']),
      diskReserve: values['disk-reserve'],
      repeatMemory: values['repeat-memory'],
      searchMemory: values['search-memory'],
      maxSearchSeconds: toCount('max-search-seconds', values['max-search-seconds']),
      destinations,
      origins: values.origin?.flatMap((origins) => origins.split(',')),
      ingestKey: values['ingest-key'] ?? env.LOGSPOOL_INGEST_KEY,
      readToken: values['read-token'] ?? env.LOGSPOOL_READ_TOKEN,
      readOnlyToken: values['read-only-token'] ?? env.LOGSPOOL_READ_ONLY_TOKEN,
      mapsToken: values['maps-token'] ?? env.LOGSPOOL_MAPS_TOKEN,
      rateLimit: toCount('rate-limit', values['rate-limit']),
      trustProxies: toCount('trust-proxies', values['trust-proxies']),
      maxBodySize: values['max-body-size'],
      maxUnpackedSize: values['max-unpacked-size'],
      maxUploadSize: values['max-upload-size'],
      maxUploadsTotal: values['max-uploads-total'],
      alerts: readAlertFlags(values),
      publicUrl: values['public-url'],
      autoPull: values['auto-pull'],
    },
  };
}
