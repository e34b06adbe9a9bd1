import fc from 'fast-check';
import { afterEach, describe, expect, test, vi } from 'vitest';
import * as policies from '../../src/appenders/policies/index.ts';
import { rulesOf } from '../../src/appenders/policies/policy.ts';
import { createRoller } from '../../src/rolling/roller.ts';

const { anyTrigger, datedNames, numberedNames, patternNames, sizeTrigger, timeTrigger } = policies;
const MINUTE = 60_000;
const DAY = 1440 * MINUTE;
const START = Date.UTC(2026, 0, 5, 9);
const RUNS = { seed: 4, numRuns: 300 };

afterEach(() => vi.unstubAllEnvs());

/** Drives a roller as the worker does. Each record has one byte, and is its own number. */
function simulate(rules, times, files = [], zone = 'UTC') {
  vi.stubEnv('TZ', zone);
  const roller = createRoller(JSON.parse(JSON.stringify(rules)));
  let count = files.count ?? Math.max(0, ...files.flatMap(({ records }) => records));
  const begin = (time) => files.push({ ...roller.begin(files, time), size: 0, records: [] });
  function roll(time) {
    if (files.at(-1).size) {
      files = roller
        .roll(files, time)
        .flatMap((place, at) => (place ? { ...files[at], ...place } : []));
    } else files.pop();
    begin(time);
  }
  if (!files.length) begin(times[0]);
  for (const time of times) {
    if (roller.dueBefore(files.at(-1), time)) roll(time);
    files.at(-1).records.push(++count);
    files.at(-1).size++;
    if (roller.dueAfter(files.at(-1))) roll(time);
  }
  return Object.assign(files, { count });
}

const contents = (files) =>
  Object.fromEntries(files.map(({ name, records }) => [name, records.join()]));
const onDays = (...days) => days.map((day) => START + day * DAY);
const under = (trigger, naming, ...rest) =>
  contents(simulate(rulesOf('logs/app.log', trigger, naming), ...rest));
const sizeOrDate = () => anyTrigger(sizeTrigger(2), timeTrigger());

describe('names', () => {
  test('size and date together number the files of a date, and its last one has no number', () => {
    const rules = { file: 'app.log', maxFileSize: 2, datePattern: "'.'yyyy-MM-dd" };
    expect(contents(simulate(rules, onDays(0, 0, 0, 0, 0, 1)))).toEqual({
      'app.log.2026-01-05.2': '1,2',
      'app.log.2026-01-05.1': '3,4',
      'app.log.2026-01-05': '5',
      'app.log': '6',
    });
  });

  test('counting up from 0, before the extension, in another folder, compressed', () => {
    const options = {
      countUp: true,
      firstIndex: 0,
      beforeExtension: true,
      folder: 'old/',
      compress: 'zip',
    };
    expect(
      under(sizeTrigger(1), numberedNames({ ...options, maxBackups: 2 }), onDays(0, 0, 0)),
    ).toEqual({
      'old/app.1.log.zip': '2',
      'old/app.2.log.zip': '3',
      'logs/app.log': '',
    });
  });

  test('a dated active file keeps its name', () => {
    const naming = datedNames({ activeFile: 'dated', beforeExtension: true, compress: 'gz' });
    expect(under(sizeOrDate(), naming, onDays(0, 0, 0, 1))).toEqual({
      'logs/app.2026-01-05.log.gz': '1,2',
      'logs/app.2026-01-05.1.log.gz': '3',
      'logs/app.2026-01-06.log': '4',
    });
  });

  test('a date in the names is no reason to roll without a time trigger', () => {
    expect(under(sizeTrigger(3), patternNames('100%%-%d{dd}-%i'), onDays(0, 1, 2, 3))).toEqual({
      '100%-05-1': '1,2,3',
      'logs/app.log': '4',
    });
  });

  test('a file name is never read as a pattern', () => {
    expect(Object.keys(contents(simulate({ file: '$&%d%i', maxFileSize: 1 }, [START])))).toEqual([
      '$&%d%i.1',
      '$&%d%i',
    ]);
  });
});

describe('pruning', () => {
  test('caps the backups of each period, and the periods', () => {
    const naming = datedNames({ datePattern: '-dd', maxBackupsPerPeriod: 2, maxPeriods: 2 });
    expect(under(sizeOrDate(), naming, onDays(0, 1, 1, 1, 1, 1, 2, 3))).toEqual({
      'logs/app.log-06.1': '4,5',
      'logs/app.log-06': '6',
      'logs/app.log-07': '7',
      'logs/app.log': '8',
    });
  });

  test('goes by age, not by name', () => {
    const rules = { file: 'a', datePattern: '.dd-yyyy-MM', maxBackups: 2 };
    expect(Object.keys(contents(simulate(rules, onDays(25, 26, 27, 28))))).toEqual([
      'a.31-2026-01',
      'a.01-2026-02',
      'a',
    ]);
  });

  test('a gap in the numbering costs no older file', () => {
    const rules = { file: 'a', maxFileSize: 1, maxBackups: 3 };
    const files = simulate(rules, onDays(0, 0, 0)).filter(({ name }) => name !== 'a.2');
    expect(contents(simulate(rules, [START], files))).toEqual({
      'a.3': '1',
      'a.2': '3',
      'a.1': '4',
      a: '',
    });
  });
});

describe('clocks', () => {
  test('every N minutes goes on through the hour that comes twice', () => {
    const times = [0, 29, 30, 60, 90, 120].map((minutes) => Date.UTC(2026, 10, 1, 5, minutes));
    expect(
      under(timeTrigger({ every: 30 }), patternNames('%d{HH-mm}'), times, [], 'America/New_York'),
    ).toEqual({
      '01-00': '1,2',
      '01-30': '3',
      '01-00.1': '4',
      '01-30.1': '5',
      'logs/app.log': '6',
    });
  });

  test('a day ends at midnight after a day that had none', () => {
    const times = ['06T12:00', '07T02:59', '07T03:00'].map((time) =>
      Date.parse(`2026-09-${time}Z`),
    );
    expect(
      contents(simulate({ file: 'a', datePattern: '.dd' }, times, [], 'America/Santiago')),
    ).toEqual({ 'a.06': '1,2', a: '3' });
  });

  test('a slow tab does not bring yesterday back', () => {
    const midnight = Date.UTC(2026, 0, 6);
    const times = [-2, 1, -1, 2].map((ms) => midnight + ms);
    expect(contents(simulate({ file: 'a', datePattern: '.dd', maxFileSize: 2 }, times))).toEqual({
      'a.05': '1',
      'a.06.1': '2,3',
      a: '4',
    });
  });
});

describe('whatever the rules, the clock and the zone do between visits', () => {
  const maybe = (...values) => fc.constantFrom(undefined, ...values);
  const anyRules = fc.record({
    file: fc.constant('a.log'),
    maxFileSize: maybe(1, 3),
    datePattern: maybe('.d', '.HH', '.yyyy-ww'),
    fileNamePattern: maybe('a.log.%i', 'a.%d{d}.log.gz', 'a.log.%d{d}', 'a.log%D.%i', 'a%D%I.log'),
    period: maybe(15, 'week'),
    firstIndex: maybe(0),
    countUp: fc.boolean(),
    rollLate: fc.boolean(),
    datedActiveFile: fc.boolean(),
  });
  const visit = fc.record({
    rules: anyRules,
    zone: fc.constantFrom('UTC', 'Pacific/Kiritimati', 'America/Santiago'),
    times: fc.array(fc.integer({ min: START - 4 * DAY, max: START + 4 * DAY }), {
      minLength: 1,
      maxLength: 25,
    }),
  });
  const run = (visits, caps) =>
    visits.reduce(
      (files, { rules, zone, times }) => simulate({ ...rules, ...caps }, times, files, zone),
      [],
    );
  const visits = fc.array(visit, { minLength: 1, maxLength: 4 });

  test('no two files share a name, and with no cap no record goes', () => {
    fc.assert(
      fc.property(visits, (visits) => {
        const files = run(visits);
        const count = visits.flatMap(({ times }) => times).length;
        expect(new Set(files.map(({ name }) => name)).size).toBe(files.length);
        expect(files.flatMap(({ records }) => records)).toEqual(
          Array.from({ length: count }, (_, at) => at + 1),
        );
      }),
      RUNS,
    );
  });

  test('a cap keeps the newest archives', () => {
    fc.assert(
      fc.property(visits, fc.nat(4), (visits, maxBackups) => {
        const files = run(visits, { maxBackups });
        const records = files.flatMap((file) => file.records);
        const count = visits.flatMap(({ times }) => times).length;
        expect(records).toEqual(records.map((_, at) => count - records.length + at + 1));
        expect(files.length - 1).toSatisfy(
          (kept) => kept === maxBackups || (kept < maxBackups && records.length === count),
        );
      }),
      RUNS,
    );
  });
});

test.each([
  [() => sizeTrigger('ten'), /maxFileSize must be/],
  [() => timeTrigger({ every: 'fortnight' }), /every must be/],
  [() => timeTrigger({ every: 0 }), /every must be/],
  [() => numberedNames({ maxPeriods: 1 }), /got "maxPeriods"/],
  [() => datedNames({ datePattern: 'yyyy-qq' }), /datePattern must be/],
  [() => patternNames('app.log'), /fileNamePattern must be/],
  [() => patternNames('%d{yyyy'), /fileNamePattern must be/],
  [() => rulesOf('a', timeTrigger(), numberedNames()), /naming must be dated/],
])('a wrong policy is refused: %s', (make, message) => {
  expect(make).toThrow(message);
});
