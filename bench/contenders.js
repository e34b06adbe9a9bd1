// Runs in the page. Each logger makes the same call, and all but ours throw the line away.
import * as logtape from '@logtape/logtape';
import { openDB } from 'idb';
import log4javascript from 'log4javascript';
import loglevel from 'loglevel';
import pino from 'pino';

let lines = 0;
const sink = (line) => (lines += line.charCodeAt(line.length - 1) > 0);

const browser = { write: (record) => sink(JSON.stringify(record)) };
const pinoLog = pino({ level: 'info', browser });
const isoPinoLog = pino({ level: 'info', browser, timestamp: pino.stdTimeFunctions.isoTime });

loglevel.methodFactory = (level) => (message, data) =>
  sink(JSON.stringify({ time: Date.now(), level, message, data }));
loglevel.setLevel('info', false);

logtape.configureSync({
  sinks: { nowhere: (record) => sink(logtape.jsonLinesFormatter(record)) },
  loggers: [
    { category: 'shop', lowestLevel: 'info', sinks: ['nowhere'] },
    { category: ['logtape', 'meta'], lowestLevel: 'fatal' },
  ],
});
const tapeLog = logtape.getLogger(['shop', 'cart']);

const oldLog = log4javascript.getLogger('shop.cart');
const oldLayout = new log4javascript.PatternLayout('%d %-5p %c - %m{1}%n');
oldLog.addAppender(
  Object.assign(new log4javascript.Appender(), {
    append: (event) => sink(oldLayout.format(event)),
  }),
);
oldLog.setLevel(log4javascript.Level.INFO);

const file = logspool.rollingFile({ maxBackups: Infinity });
logspool.configure({ root: { level: 'info', appenders: [file] }, storage: { maxSize: '2GB' } });
const log = logspool.getLogger('shop.cart');

// A loop of its own for each, so that no call site sees more than one logger.
export const enabled = {
  logspool(count) {
    for (let id = 0; id < count; id++) log.info('item added', { id, sku: 'A-17' });
    return logspool.flush();
  },
  pino(count) {
    for (let id = 0; id < count; id++) pinoLog.info({ id, sku: 'A-17' }, 'item added');
  },
  'pino, ISO time'(count) {
    for (let id = 0; id < count; id++) isoPinoLog.info({ id, sku: 'A-17' }, 'item added');
  },
  LogTape(count) {
    for (let id = 0; id < count; id++) tapeLog.info('item added', { id, sku: 'A-17' });
  },
  log4javascript(count) {
    for (let id = 0; id < count; id++) oldLog.info('item added', { id, sku: 'A-17' });
  },
};

export const disabled = {
  logspool(count) {
    for (let id = 0; id < count; id++) log.debug('item added', { id, sku: 'A-17' });
  },
  pino(count) {
    for (let id = 0; id < count; id++) pinoLog.debug({ id, sku: 'A-17' }, 'item added');
  },
  loglevel(count) {
    for (let id = 0; id < count; id++) loglevel.debug('item added', { id, sku: 'A-17' });
  },
  LogTape(count) {
    for (let id = 0; id < count; id++) tapeLog.debug('item added', { id, sku: 'A-17' });
  },
};

export const linesWritten = () => lines;

const database = await openDB('bench', 1, {
  upgrade: (created) => created.createObjectStore('rows', { autoIncrement: true }),
});

const lineOf = (id) =>
  JSON.stringify({
    id: `k3v9x2p1q8zt:${id}`,
    time: new Date(),
    level: 'INFO',
    logger: 'shop.cart',
    message: 'item added',
    session: 'ef5h8vdsgqvr',
    data: { id, sku: 'A-17' },
  });

/** Puts each row with a transaction for every `rowsPerCommit`, and gives the ms until the last commit. */
async function putRows(rows, rowsPerCommit) {
  const start = performance.now();
  const commits = [];
  for (let at = 0; at < rows.length; at += rowsPerCommit) {
    const transaction = database.transaction('rows', 'readwrite', { durability: 'relaxed' });
    for (const row of rows.slice(at, at + rowsPerCommit)) transaction.store.add(row);
    commits.push(transaction.done);
  }
  await Promise.all(commits);
  return performance.now() - start;
}

/** Each gives the ms until `count` records are committed. The idb ones get their lines ready-made. */
export const committed = {
  async logspool(count) {
    const start = performance.now();
    await enabled.logspool(count);
    return performance.now() - start;
  },
  'idb, a row a record': (count) =>
    putRows(
      Array.from({ length: count }, (_, id) => lineOf(id)),
      500,
    ),
  'idb, 500 lines a row': (count) =>
    putRows(
      Array.from({ length: count / 500 }, (_, row) =>
        Array.from({ length: 500 }, (_, id) => lineOf(row * 500 + id)).join('\n'),
      ),
      1,
    ),
};

export const linesInDatabase = async () =>
  (await database.getAll('rows')).reduce((sum, row) => sum + row.split('\n').length, 0);
