import type { AlertType } from '../../protocol/alerts-api.js';
import type { RecordLink } from '../../protocol/collector-api.js';
import { asText } from '../../reading/json-values.js';
import { describeStack } from '../../reading/stacks/resolve-stack.js';
import type { BackEnd } from '../back-end.js';
import { userOf } from '../../reading/users.js';
import { kindOf } from '../kinds/index.js';
import type { Links } from '../links.js';
import { amount, describeCounts, describeFrame, type Occurrences } from '../occurrences.js';
import { EVERYTHING, type KindRow } from '../search/archive.js';
import type { Alert } from './alert-log.js';
import type { Quote } from './quote.js';
import { SPIKE_WINDOW_MS } from './spike.js';

/** An alert in words. Logged text in it has been quoted for its channel. */
export interface Message {
  type: AlertType;
  title: string;
  lines: string[];
  /** For a channel that has room for them, such as the stack. */
  details?: string[];
  link: string;
}

type KindAlert = Exclude<Alert, { type: 'report' }>;

const NAMES = {
  new: 'New error',
  regressed: 'Regression',
  spike: 'Spike',
  report: 'Report',
  digest: 'Digest',
  test: 'Test alert',
};
const MAX_HEADLINE_CHARS = 300;
const MAX_NOTE_CHARS = 1000;
const MAX_FRAMES = 20;
/** Slack and Mattermost split a message at 4,000 characters. */
const DIGEST = { maxLines: 15, maxHeadlineChars: 120 };

/** For when a channel refuses a message, as a mail filter may for its words. */
export const withoutLoggedText = ({ type, link }: Message): Message => ({
  type,
  title: NAMES[type],
  lines: ['The text of this alert was refused, so here is only its link.'],
  link,
});

const headlineOf = ({ name, message }: Pick<KindRow, 'name' | 'message'>): string =>
  name ? `${name}: ${message}` : message;

/** Such as ` in shop 1.2.0 (staging)`, or nothing. */
function inRelease(app: Record<string, unknown> | undefined, quote: Quote): string {
  const release = [app?.name, app?.version].map((part) => asText(part ?? '')).filter(Boolean);
  const environment = app?.environment ? ` (${quote(asText(app.environment))})` : '';
  return (release.length ? ` in ${quote(release.join(' '))}` : '') + environment;
}

function describeSpike({ count, sessions, usual }: Extract<Alert, { type: 'spike' }>): string {
  const now = `${amount(count, 'time')} in ${amount(sessions, 'session')}`;
  const mean = usual < 1 ? 'less than once' : `about ${amount(Math.round(usual), 'time')}`;
  return `${now} within ${SPIKE_WINDOW_MS / 60_000} minutes; usually ${mean}`;
}

/** Writes alerts from what the collector holds at the time of sending. */
export class MessageWriter {
  constructor(
    private readonly backEnd: BackEnd,
    private readonly occurrences: Occurrences,
    private readonly links: Links,
  ) {}

  /** Several alerts make a digest. Undefined if what they were about is gone. */
  async write(
    alerts: readonly Alert[],
    isCut: boolean,
    quote: Quote,
    signal: AbortSignal,
  ): Promise<Message | undefined> {
    const [alert] = alerts;
    if (!alert || alerts.length > 1 || isCut) return this.digest(alerts, isCut, quote, signal);
    if (alert.type === 'report') return this.report(alert.report, quote);
    return this.error(alert, quote, signal);
  }

  test(): Message {
    const lines = ['Alerts from logspool reach you here.'];
    return { type: 'test', title: NAMES.test, lines, link: this.links.errors() };
  }

  private async error(
    alert: KindAlert,
    quote: Quote,
    signal: AbortSignal,
  ): Promise<Message | undefined> {
    const row = await this.occurrences.kind({ ...EVERYTHING, error: alert.kind }, signal);
    if (!row) return undefined;
    const link = await this.occurrenceOf(alert, row, signal);
    const record = (await this.occurrences.upTo(link, signal)).at(-1);
    const maps = record && (await this.occurrences.mapsFor(record));
    const kind = record ? kindOf(record, maps) : row;
    const { place, frame } = kind;
    const where = place ? `${place.source}:${place.line}` : frame?.replace(/^at /, '');
    const code = place?.code ? `: ${quote(place.code, MAX_HEADLINE_CHARS)}` : '';
    const frames = record ? describeStack(record, maps).frames.slice(0, MAX_FRAMES) : [];
    return {
      type: alert.type,
      title:
        NAMES[alert.type] +
        inRelease(record?.app ?? { name: row.app, version: link.version }, quote),
      lines: [
        quote(headlineOf(kind), MAX_HEADLINE_CHARS),
        ...(where ? [`at ${quote(where, MAX_HEADLINE_CHARS)}${code}`] : []),
        alert.type === 'spike' ? describeSpike(alert) : describeCounts(row),
      ],
      details: frames.map((line) => `  at ${quote(describeFrame(line), MAX_HEADLINE_CHARS)}`),
      link: this.links.record(link),
    };
  }

  /** A new kind leads to its first session, which is the one that an automatic pull asks for. */
  private async occurrenceOf(
    alert: KindAlert,
    row: KindRow,
    signal: AbortSignal,
  ): Promise<RecordLink> {
    if (alert.type !== 'regressed') return alert.type === 'new' ? row.firstRecord : row.example;
    const releases = await this.backEnd.archive.kindReleases([row.id], signal);
    return (releases.find(({ version }) => version === alert.version) ?? row).example;
  }

  private async report(id: string, quote: Quote): Promise<Message | undefined> {
    const row = (await this.backEnd.uploads.list()).find((upload) => upload.id === id);
    if (!row) return undefined;
    const { note, reference, browser } = row;
    const about = Object.entries({ reference, user: userOf(row.mdc), browser }).flatMap(
      ([name, value]) => (value ? [`${name} ${quote(value)}`] : []),
    );
    return {
      type: 'report',
      title: `${NAMES.report} from a user${inRelease(row.app, quote)}`,
      lines: [note && quote(note, MAX_NOTE_CHARS), about.join(', ')].flatMap((line) => line || []),
      link: this.links.report(id),
    };
  }

  private async digest(
    alerts: readonly Alert[],
    isCut: boolean,
    quote: Quote,
    signal: AbortSignal,
  ): Promise<Message> {
    const types = ['regressed', 'spike', 'report', 'new'] as const;
    const groups = types.map((type) => alerts.filter((alert) => alert.type === type));
    const totals = groups.flatMap(([first, ...rest]) =>
      first ? amount(rest.length + 1, NAMES[first.type].toLowerCase()) : [],
    );
    const shown = groups.flat().slice(0, DIGEST.maxLines);
    const ids = shown.flatMap((alert) => (alert.type === 'report' ? [] : alert.kind));
    const page = { limit: DIGEST.maxLines, signal };
    const kinds = ids.length
      ? (await this.backEnd.archive.errors(EVERYTHING, page, { ids })).rows
      : [];
    const reports = ids.length < shown.length ? await this.backEnd.uploads.list() : [];
    const lines = shown.flatMap((alert) => {
      const name = NAMES[alert.type];
      if (alert.type === 'report') {
        const note = reports.find(({ id }) => id === alert.report)?.note;
        return note ? `${name}: ${quote(note, DIGEST.maxHeadlineChars)}` : [];
      }
      const row = kinds.find(({ id }) => id === alert.kind);
      if (!row) return [];
      const release = inRelease({ name: row.app, version: row.example.version }, quote);
      return `${name}${release}: ${quote(headlineOf(row), DIGEST.maxHeadlineChars)}, ${amount(row.count, 'time')}`;
    });
    const unshown = alerts.length - lines.length;
    return {
      type: 'digest',
      title: `${NAMES.digest}: ${totals.join(', ')}${isCut ? ', and more that were not counted' : ''}`,
      lines: unshown ? [...lines, `and ${unshown} more`] : lines,
      link: this.links.errors(),
    };
  }
}
