import { rememberLast } from '../../layouts/remember-last.js';
import { DAY_MS, LOCAL_ZONE, MINUTE_MS, type Zone } from '../../rolling/date-format.js';
import type { Assumption, LogFile } from '../logs.js';
import { type Choices, TIME_UNITS } from './choices.js';

const UNIT_NAMES = { s: 'seconds', ms: 'milliseconds', us: 'microseconds', ns: 'nanoseconds' };
/** Threads write their lines a little out of order. */
const DISORDER_MS = 10 * MINUTE_MS;
/** No zone has changed its offset between two quarters of an hour. */
const STEADY_MS = 15 * MINUTE_MS;
const MAX_TIME_MS = Date.UTC(9999, 0);

/** What a line says of its time. */
export interface WallTime {
  year?: number;
  /** From 0. Undefined if the line names no day. */
  month?: number;
  day: number;
  /** Since midnight. */
  ms: number;
  /** Ahead of UTC, if the line says so. */
  offsetMs?: number;
  zone?: Zone;
}

/** The unit that puts a count between 1973 and the year 5138. */
function likelyUnit(count: number): keyof typeof TIME_UNITS {
  if (count < 1e11) return 's';
  if (count < 1e14) return 'ms';
  return count < 1e17 ? 'us' : 'ns';
}

const dayText = (wall: number): string => new Date(wall).toISOString().slice(0, 10);

/** Completes the times of one file, and says what it has to assume for that. */
export class Clock {
  /** What a container's runtime wrote before the line that is being read. */
  envelopeTime: string | undefined;
  private readonly zone: Zone;
  private readonly said = new Set<string>();
  private lastTime = -Infinity;
  private lastWall: number | undefined;
  private readonly offsetsNear = rememberLast(
    (wall: number) => this.possibleOffsets(wall, this.zone),
    (wall) => Math.floor(wall / STEADY_MS),
  );

  constructor(
    private readonly choices: Choices,
    private readonly file: Pick<LogFile, 'name' | 'modified'>,
    private readonly assume: (assumption: Assumption) => void,
  ) {
    this.zone = choices.zone ?? LOCAL_ZONE;
  }

  /** A count since 1970. `unit` is the one that the format implies. */
  fromEpoch(count: number, unit = this.choices.timeUnit): number | undefined {
    const used = unit ?? likelyUnit(Math.abs(count));
    if (!unit && used !== 'ms') {
      this.say('timeUnit', () => `Times are numbers, read as ${UNIT_NAMES[used]} since 1970.`);
    }
    // A double holds neither 0.125 s nor a count of nanoseconds exactly.
    const time = Math.floor(count * TIME_UNITS[used] + 0.0005);
    return Math.abs(time) < MAX_TIME_MS ? time : undefined;
  }

  /** When the runtime got the line. It is parsed only here, since most lines of a filter are skipped. */
  receivedAt(): number | undefined {
    return (this.envelopeTime && Date.parse(this.envelopeTime)) || undefined;
  }

  /** A reading of a wall clock. */
  fromWall(reading: WallTime): number {
    const isWhole = reading.year !== undefined && reading.offsetMs !== undefined;
    const isChosen = reading.zone ?? this.choices.zone ?? this.choices.day;
    const receivedAt = !isWhole && isChosen === undefined ? this.receivedAt() : undefined;
    if (receivedAt !== undefined) {
      // The runtime tells the day and the zone, since offsets are whole quarters of an hour.
      return reading.ms + Math.round((receivedAt - reading.ms) / STEADY_MS) * STEADY_MS;
    }
    const wall = this.dated(reading);
    this.lastWall = wall;
    if (reading.offsetMs !== undefined) return wall - reading.offsetMs;
    if (!reading.zone && !this.choices.zone) {
      this.say('zone', () => {
        const { timeZone } = Intl.DateTimeFormat().resolvedOptions();
        return `Times name no zone, and are read as local time (${timeZone}).`;
      });
    }
    const offsets = reading.zone
      ? this.possibleOffsets(wall, reading.zone)
      : this.offsetsNear(wall);
    // In the hour that autumn repeats, a time that jumps back belongs to the second round.
    const isRepeat = wall - offsets.before < this.lastTime - DISORDER_MS;
    this.lastTime = wall - (isRepeat ? offsets.after : offsets.before);
    return this.lastTime;
  }

  /** Milliseconds since the program started, or 0 for a log that tells no time at all. */
  fromStart(elapsedMs: number): number {
    const { day } = this.choices;
    if (day !== undefined) return day - this.zone.offset(day) + elapsedMs;
    this.say('date', () => 'The log names no date or time, so the date of the file is used.');
    return this.modified() + elapsedMs;
  }

  private modified(): number {
    this.file.modified ??= Date.now();
    return Math.floor(this.file.modified) || 0;
  }

  /** The two differ only for a wall time that occurs twice. */
  private possibleOffsets(wall: number, zone: Zone): { before: number; after: number } {
    const before = zone.offset(wall - DAY_MS);
    const after = zone.offset(wall + DAY_MS);
    const fitting = [before, after].filter((offset) => zone.offset(wall - offset) === offset);
    return { before: fitting[0] ?? before, after: fitting.at(-1) ?? before };
  }

  /** Adds the day or the year that a reading lacks, going on past midnight and New Year. */
  private dated({ year, month, day, ms }: WallTime): number {
    if (year !== undefined && month !== undefined) return Date.UTC(year, month, day) + ms;
    const inPeriodOf = (wall: number, step: number): number =>
      month === undefined
        ? (Math.floor(wall / DAY_MS) + step) * DAY_MS + ms
        : Date.UTC(new Date(wall).getUTCFullYear() + step, month, day) + ms;

    if (this.lastWall !== undefined) {
      const slackMs = month === undefined ? DAY_MS / 12 : 31 * DAY_MS;
      const earliest = this.lastWall - slackMs;
      const wall = inPeriodOf(earliest, 0);
      return wall >= earliest ? wall : inPeriodOf(earliest, 1);
    }
    if (this.choices.day !== undefined) return inPeriodOf(this.choices.day, 0);

    const named = /(20\d\d)-?([01]\d)-?([0-3]\d)[^/\\]*$/.exec(this.file.name);
    const namedDay = Date.parse(named?.slice(1).join('-') ?? '');
    const latest = this.modified() + this.zone.offset(this.modified()) + DISORDER_MS;
    const step = inPeriodOf(latest, 0) > latest ? -1 : 0;
    const wall = namedDay ? inPeriodOf(namedDay, 0) : inPeriodOf(latest, step);
    this.say('date', () => {
      const lacking = month === undefined ? 'day' : 'year';
      const clue = namedDay ? 'name' : 'date';
      return `Times name no ${lacking}. By the file's ${clue}, they begin on ${dayText(wall)}.`;
    });
    return wall;
  }

  private say(setting: Assumption['setting'], text: () => string): void {
    if (this.said.has(setting)) return;
    this.said.add(setting);
    this.assume({ setting, text: text() });
  }
}
