// Looks at what the collector holds now, rather than at records as they pass. So a kill loses no
// alert, and it doesn't matter which collector took a record.
import { createHash } from 'node:crypto';
import type { BackEnd } from '../back-end.js';
import { EVERYTHING, type KindRow } from '../search/archive.js';
import type { Decided, States } from '../states/states.js';
import { type AlertLog, type Finding, type Findings, MAX_ALERTS } from './alert-log.js';
import { couldSpike, isSpike, SPIKE_HISTORY_MS, SPIKE_WINDOW_MS, usualCount } from './spike.js';

/** A regression's records may expire and come again, with no new decision between. */
const REGRESSION_HOLD_MS = 90 * 86_400_000;
const SPIKE_HOLD_MS = 6 * 3_600_000;
/** Of the kinds that are most frequent now, this many are compared with their past. */
const MAX_SPIKE_CANDIDATES = 50;
/** A kind's past changes slowly, and is costly to count. */
const USUAL_CACHE_MS = 60_000;

/** What one look needs. */
interface Look {
  log: AlertLog;
  time: number;
  decided: ReadonlyMap<string, Decided>;
  signal: AbortSignal;
}

const hashOf = (text: string): string =>
  createHash('sha256').update(text).digest('hex').slice(0, 16);

/**
 * Late maps change a kind's id, and an erasure its first record, so it is known by both. A part of
 * a kind that someone has decided about is also known by that kind.
 */
function toNewKind({ id, firstRecord }: KindRow, { decided }: Look): Finding {
  const ids = new Set([id, ...(decided.get(id)?.decision.kinds ?? [])]);
  const keys = [...Array.from(ids, (kind) => `new ${kind}`), `first ${hashOf(firstRecord.id)}`];
  return { alert: { type: 'new', kind: id }, keys };
}

function findRegressions({ log, decided }: Look): Finding[] {
  return [...decided].flatMap(([kind, { decision, regressions }]): Finding[] => {
    const release = regressions.find(({ lastReceived }) => lastReceived >= log.started);
    if (!release) return [];
    const alert = { type: 'regressed', kind, version: release.version } as const;
    return [{ alert, keys: [`regressed ${decision.id}`], holdMs: REGRESSION_HOLD_MS }];
  });
}

/** Finds the new kinds, regressions, spikes and reports. */
export class AlertFinder {
  private usual = { byKind: new Map<string, number>(), until: 0 };

  constructor(
    private readonly backEnd: BackEnd,
    private readonly states: States,
  ) {}

  async find(log: AlertLog, signal: AbortSignal): Promise<Findings> {
    const time = Date.now();
    const look = { log, time, signal, decided: await this.states.decided(signal) };
    const { rows, next } = await this.backEnd.archive.errors(
      EVERYTHING,
      { limit: MAX_ALERTS, signal },
      { sort: 'new', firstReceivedFrom: log.since },
    );
    // A kind whose records had all expired is not new to those who decided about it.
    const newKinds = rows.filter(
      ({ id, firstReceived }) =>
        (look.decided.get(id)?.decision.time ?? Infinity) > Date.parse(firstReceived),
    );
    const news = await this.withoutKnownBugs(newKinds, look);
    const list = [
      ...findRegressions(look),
      ...(await this.findReports(look)),
      ...(await this.findSpikes(look)),
      ...news.reverse().map((row) => toNewKind(row, look)),
    ];
    return { time, list, isCut: next !== undefined };
  }

  /** A bug is no news because its maps have come or are missing, unless it was thought to be fixed. */
  private async withoutKnownBugs(kinds: KindRow[], { decided, signal }: Look): Promise<KindRow[]> {
    if (!kinds.length) return kinds;
    const ids = kinds.map(({ id }) => id);
    const known = (await this.backEnd.archive.lookAlikes(ids, signal))
      .filter(
        ({ earlier, later }) => decided.has(later) || decided.get(earlier)?.state !== 'resolved',
      )
      .map(({ later }) => later);
    return kinds.filter(({ id }) => !known.includes(id));
  }

  private async findReports({ log }: Look): Promise<Finding[]> {
    return (await this.backEnd.uploads.list())
      .filter(({ time }) => Date.parse(time) >= log.since)
      .map(({ id }) => ({ alert: { type: 'report', report: id }, keys: [`report ${id}`] }));
  }

  private async findSpikes(look: Look): Promise<Finding[]> {
    const { log, time, decided, signal } = look;
    const { archive } = this.backEnd;
    const { rows } = await archive.errors(
      { ...EVERYTHING, from: time - SPIKE_WINDOW_MS },
      { limit: MAX_SPIKE_CANDIDATES, signal },
    );
    const findings: Finding[] = [];
    for (const row of rows.filter((each) => couldSpike(each, time))) {
      const { id, count, sessions } = row;
      if (decided.get(id)?.state === 'ignored') continue;
      const usual = await this.usualCountOf(row, look);
      if (!isSpike(count, usual)) continue;
      const releases = await archive.kindReleases([id], signal);
      if (!releases.some(({ lastReceived }) => lastReceived >= log.started)) continue;
      const alert = { type: 'spike', kind: id, count, sessions, usual } as const;
      findings.push({ alert, keys: [`spike ${id}`], holdMs: SPIKE_HOLD_MS });
    }
    return findings;
  }

  private async usualCountOf({ id, first }: KindRow, { time, signal }: Look): Promise<number> {
    if (time > this.usual.until) this.usual = { byKind: new Map(), until: time + USUAL_CACHE_MS };
    const known = this.usual.byKind.get(id);
    if (known !== undefined) return known;
    const to = time - SPIKE_WINDOW_MS;
    const from = Math.max(Date.parse(first), to - SPIKE_HISTORY_MS);
    const search = { ...EVERYTHING, error: id, from, to };
    const { rows } = await this.backEnd.archive.errors(search, { limit: 1, signal });
    const usual = usualCount(rows[0]?.count ?? 0, to - from);
    this.usual.byKind.set(id, usual);
    return usual;
  }
}
