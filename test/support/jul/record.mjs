// Records test/fixtures/jul-cases.json from the real java.util.logging. Needs a JDK, 17 or later.
import { execFileSync } from 'node:child_process';
import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const JAVA_LEVELS = {
  trace: 'FINER',
  debug: 'FINE',
  info: 'INFO',
  warn: 'WARNING',
  error: 'SEVERE',
};
const LOGGERS = ['shop', 'shop.cart', 'shop.pay', ''];
const START = Date.UTC(2026, 0, 5, 9, 30);
const STEP_MS = 3 * 3_600_000 + 125;

const EVENTS = Array.from({ length: 20 }, (_, n) => ({
  time: START + n * STEP_MS,
  logger: LOGGERS[n % LOGGERS.length],
  level: Object.keys(JAVA_LEVELS)[n % 5],
  message: `step ${n} <"größe" & 100%>`,
}));

const fileHandler = (options, more = '') =>
  [
    more.includes('handlers') ? '' : 'handlers = java.util.logging.FileHandler',
    ...Object.entries(options).map(
      ([key, value]) => `java.util.logging.FileHandler.${key} = ${value}`,
    ),
    more,
  ].join('\n');

const simple = (format, options = {}, more = '') =>
  fileHandler(
    { pattern: 'app.log', formatter: 'java.util.logging.SimpleFormatter', ...options },
    `${format ? `java.util.logging.SimpleFormatter.format = ${format}` : ''}\n${more}`,
  );

const PLAIN = '%3$s %4$s %5$s%n';
const EVERY_TIME_FIELD = [...'HIklMSLNpzZsQBbhAaCYyjmdeRTrDFc']
  .map((letter) => `%1$t${letter}`)
  .join('|');

const CASES = [
  {
    name: 'the default format',
    config: simple('', {}, '.level = ALL'),
    timeZone: 'America/New_York',
  },
  { name: 'a relative index', config: simple('%1$tF %<tT %4$s %5$s%n') },
  { name: 'ordinary indexes', config: simple('%tT %s %5$s %s %s %<S %s%s%n') },
  {
    name: 'widths, cuts and capitals',
    config: simple('[%4$-7s] %3$12s %5$.6s %3$-6.4S %1$10tR %1$TB %%%n'),
  },
  { name: 'every time field', config: simple(`${EVERY_TIME_FIELD}%n`), timeZone: 'Asia/Kolkata' },
  { name: 'a bad format', config: simple('%1$tF %7$s%n') },
  { name: 'XML is the default', config: fileHandler({ pattern: 'app.xml' }, '.level = FINEST') },
  { name: 'XML that rolls', config: fileHandler({ pattern: 'app%g.xml', limit: 1150, count: 3 }) },
  {
    name: 'XML that appends',
    config: fileHandler({ pattern: 'app.xml', append: true }),
    visits: 2,
  },
  {
    name: 'the default file name',
    config: fileHandler({ formatter: 'java.util.logging.SimpleFormatter' }),
  },
  { name: 'limit and count', config: simple(PLAIN, { limit: 100, count: 3 }) },
  { name: 'a limit with one file', config: simple(PLAIN, { limit: 180 }) },
  {
    name: 'fields in the name',
    config: simple(PLAIN, { pattern: 'x/%h/logs/a%%%u-%G.log', limit: 180, count: 2 }),
  },
  { name: 'each start rolls', config: simple(PLAIN, { count: 2 }), visits: 3 },
  { name: 'each start empties a lone file', config: simple(PLAIN), visits: 2 },
  { name: 'append is 1', config: simple(PLAIN, { append: 1, limit: 700, count: 2 }), visits: 2 },
  {
    name: 'levels by name and number',
    config: simple(
      PLAIN,
      { level: 'FINE' },
      '.level = CONFIG\nshop.level = 450\nshop.pay.level = 950',
    ),
  },
  {
    name: 'a bad level is ignored',
    config: simple(PLAIN, {}, 'shop.level = LOUD\nshop.pay.level = OFF'),
  },
  {
    name: "a logger's own handler",
    config: simple(PLAIN, {}, 'shop.handlers = java.util.logging.FileHandler'),
  },
  { name: 'an empty list of handlers', config: simple(PLAIN, {}, 'handlers =') },
  {
    name: 'useParentHandlers',
    config: simple(PLAIN, {}, 'shop.cart.level = ALL\nshop.cart.useParentHandlers = false'),
  },
  {
    name: 'a MemoryHandler',
    config: simple(
      PLAIN,
      {},
      `handlers = java.util.logging.MemoryHandler
.level = ALL
java.util.logging.MemoryHandler.size = 3
java.util.logging.MemoryHandler.target = java.util.logging.FileHandler`,
    ),
  },
];

function filesIn(folder) {
  const isLog = (name) => !name.endsWith('.lck') && statSync(join(folder, name)).isFile();
  const names = readdirSync(folder, { recursive: true }).filter(isLog).sort();
  const files = names.map((name) => [name, readFileSync(join(folder, name), 'utf8')]);
  return Object.fromEntries(files.filter(([, text]) => text));
}

function record({ name, config, timeZone = 'UTC', visits = 1 }, scratch) {
  const home = mkdtempSync(join(scratch, 'home-'));
  mkdirSync(join(home, 'logs'));
  writeFileSync(join(scratch, 'logging.properties'), config);
  const properties = {
    'java.util.logging.config.file': join(scratch, 'logging.properties'),
    'user.home': home,
    'user.timezone': timeZone,
    'user.language': 'en',
    'user.country': 'US',
    'file.encoding': 'UTF-8',
  };
  const flags = Object.entries(properties).map(([key, value]) => `-D${key}=${value}`);
  const lines = EVENTS.map(({ time, logger, level, message }) =>
    [time, logger, JAVA_LEVELS[level], message].join('\t'),
  );
  for (let visit = 0; visit < visits; visit++) {
    execFileSync('java', [...flags, '-cp', scratch, 'Replay'], {
      cwd: home,
      input: lines.join('\n'),
    });
  }
  return { name, config, timeZone, visits, files: filesIn(home) };
}

const scratch = mkdtempSync(join(tmpdir(), 'logspool-jul-'));
try {
  execFileSync('javac', ['-d', scratch, join(import.meta.dirname, 'Replay.java')]);
  const recording = { events: EVENTS, cases: CASES.map((one) => record(one, scratch)) };
  const path = join(import.meta.dirname, '../../fixtures/jul-cases.json');
  writeFileSync(path, `${JSON.stringify(recording, null, 2)}\n`);
} finally {
  rmSync(scratch, { recursive: true });
}
