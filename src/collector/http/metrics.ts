import { harmless } from '../../layouts/harmless.js';
import { PROBLEMS } from '../delivery/condition.js';
import type { Outlet } from '../delivery/outlet.js';
import type { Parts } from '../parts.js';
import { WARNING_TOPICS, warningsOf } from './health.js';

type Sample = [labels: string, value: number];
type Samples = number | Sample[];

function metric(name: string, help: string, samples: Samples | undefined): string {
  if (samples === undefined) return '';
  const type = name.endsWith('_total') ? 'counter' : 'gauge';
  const lines =
    typeof samples === 'number'
      ? [`${name} ${samples === Infinity ? '+Inf' : samples}`]
      : samples.map(([labels, value]) => `${name}{${labels}} ${value}`);
  return [`# HELP ${name} ${help}`, `# TYPE ${name} ${type}`, ...lines, ''].join('\n');
}

const label = (name: string, value: string | number): string =>
  `${name}="${harmless(`${value}`).replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n')}"`;

/** The collector's counts in Prometheus's text format. */
export async function renderMetrics(parts: Parts): Promise<string> {
  const { counts, answers, outlets, intake, tail, pendingBytes, reports } = parts.service;
  const [space, room, warnings] = await Promise.all([
    parts.disk.usage(),
    reports?.room(),
    warningsOf(parts),
  ]);
  const each = (value: (outlet: Outlet) => number): Samples =>
    outlets.map((outlet) => [label('destination', outlet.destination.name), value(outlet)]);
  const segments = intake.journal?.segments ?? [];
  const { user, system } = process.cpuUsage();
  return [
    metric(
      'logspool_requests_total',
      'Answers to senders.',
      Array.from(answers, ([status, count]) => [label('status', status), count]),
    ),
    metric('logspool_records_total', 'New records that were stored.', counts.accepted),
    metric(
      'logspool_app_records_total',
      'The same, by app and level.',
      [...parts.recordCounts.byApp].flatMap(([app, levels]) =>
        Array.from(levels, ([level, count]): Sample => [
          `${label('app', app)},${label('level', level)}`,
          count,
        ]),
      ),
    ),
    metric('logspool_repeated_records_total', 'Records that were held already.', counts.repeated),
    metric('logspool_invalid_lines_total', 'Lines that were no record.', counts.invalid),
    metric('logspool_uploads_total', 'Uploaded sessions.', counts.uploads),
    metric('logspool_pending_bytes', 'Bodies of the requests under way.', pendingBytes),
    metric(
      'logspool_stored_bytes',
      'Size of the record files.',
      segments.reduce((sum, { size }) => sum + size, 0),
    ),
    metric('logspool_disk_free_bytes', "Free space on the folder's disk.", space?.freeBytes),
    metric('logspool_disk_reserve_bytes', 'Senders must wait below this.', space?.reserveBytes),
    metric('logspool_uploads_bytes', 'Size of the reports that are kept.', room?.usedBytes),
    metric('logspool_uploads_limit_bytes', 'Reports are refused above this.', room?.maxBytes),
    metric(
      'logspool_warning',
      'Whether /health has a warning on this topic.',
      WARNING_TOPICS.map((topic) => [label('topic', topic), Number(topic in warnings)]),
    ),
    metric(
      'logspool_alerts_waiting',
      'Alerts that the channel has yet to take.',
      parts.alerts?.status.map(({ channel, waiting }) => [label('channel', channel), waiting]),
    ),
    metric('logspool_tail_readers', 'Open live tails.', tail.readers.size),
    metric(
      'logspool_destination_up',
      'Whether the last delivery worked.',
      each(({ condition }) => Number(!condition.problem)),
    ),
    metric(
      'logspool_destination_trouble',
      'Why records wait: it has an error, refuses them, or gives no answer.',
      outlets.flatMap(({ destination, condition }) =>
        PROBLEMS.map((problem): Sample => [
          `${label('destination', destination.name)},${label('reason', problem)}`,
          Number(condition.problem === problem),
        ]),
      ),
    ),
    metric(
      'logspool_destination_warning',
      'Whether it has a warning in /health.',
      each(({ condition }) => Number(condition.warning !== undefined)),
    ),
    metric(
      'logspool_destination_backlog_bytes',
      'Stored bytes that wait for the destination.',
      each((outlet) => intake.backlog(outlet)),
    ),
    metric(
      'logspool_destination_records_total',
      'Records delivered.',
      each(({ condition }) => condition.delivered),
    ),
    metric(
      'logspool_destination_skipped_records_total',
      'Records given up, since it refused them while it took others.',
      each(({ condition }) => condition.skipped),
    ),
    metric(
      'logspool_destination_failures_total',
      'Deliveries that failed.',
      each(({ condition }) => condition.failures),
    ),
    metric('process_cpu_seconds_total', 'Processor time.', (user + system) / 1e6),
    metric('process_resident_memory_bytes', 'Resident memory.', process.memoryUsage.rss()),
  ].join('');
}
