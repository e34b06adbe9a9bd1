// npm run chaos -- [--seed N] [--records N]
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { noticesIn, storedRecords } from '../support/logging.mjs';
import { startSite } from '../support/site.mjs';
import { Visitor } from './visitor.mjs';

const TABS = 4;
const { values } = parseArgs({
  options: { seed: { type: 'string' }, records: { type: 'string', default: '200000' } },
});
const seed = Number(values.seed ?? Math.floor(Math.random() * 1e6));
const goal = Number(values.records);
if (!Number.isInteger(seed) || !(goal > 0))
  throw new Error('--seed and --records take whole numbers');

/** A linear congruential generator, with the constants of Numerical Recipes. */
function generator(state) {
  return (below) =>
    Math.floor(((state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0) / 2 ** 32) * below);
}
const random = generator(seed);

const site = await startSite();
const profile = mkdtempSync(join(tmpdir(), 'logspool-chaos-'));
const visitor = new Visitor(site.url, profile, TABS);

const loseAnswer = (response, request) => (request.keep(), response.destroy());
/** What a server that is set up wrongly may answer to everything, an empty request included. */
const WRONG_ANSWERS = [
  ...[400, 401, 404, 413, 415, 422, 500].map(
    (code) => (response) => response.writeHead(code).end(),
  ),
  (response) => response.end('<!doctype html><title>Sign in</title>'),
  (response) => response.writeHead(302, { location: '/' }).end(),
];
const answerWrongly = () => (site.answer = WRONG_ANSWERS[random(WRONG_ANSWERS.length)]);

const actions = [
  [30, 'bursts', (tab) => visitor.burst(tab, 1 + random(3000))],
  [8, 'trickles', (tab) => visitor.trickle(tab, 1 + random(200))],
  [14, 'flushes', (tab) => visitor.flush(tab)],
  [8, 'reloads', (tab) => visitor.burst(tab, 1 + random(1000)).then(() => visitor.reload(tab))],
  [8, 'closes', (tab) => visitor.burst(tab, 1 + random(1000)).then(() => visitor.close(tab))],
  [8, 'freezes', (tab) => visitor.burst(tab, 1 + random(3000)).then(() => visitor.freeze(tab))],
  [3, 'kills', (tab) => visitor.burst(tab, 1 + random(3000)).then(() => visitor.kill())],
  [4, 'outages', () => (site.answer = (response) => response.writeHead(503).end())],
  [4, 'lost answers', () => (site.answer = loseAnswer)],
  [6, 'wrong answers', answerWrongly],
  [14, 'recoveries', () => (site.answer = undefined)],
];
const weighted = actions.flatMap((action) => Array(action[0]).fill(action));
const played = Object.fromEntries(actions.map(([, name]) => [name, 0]));

const isApps = ({ logger }) => logger !== 'logspool';

console.log(`seed ${seed}`);
try {
  while (visitor.written.size < goal) {
    const [, name, play] = weighted[random(weighted.length)];
    played[name]++;
    await play(random(TABS));
  }
  site.answer = undefined;
  const all = await storedRecords(await visitor.settle());
  const records = all.filter(isApps);
  const unique = site.unique().filter(isApps);
  const stored = new Set(records.map(({ message }) => message));
  const delivered = new Set(unique.map(({ message }) => message));
  const isSafe = (message) => stored.has(message) && delivered.has(message);
  const lost = [...visitor.written].filter((message) => !isSafe(message));

  const lastSequence = new Map();
  const outOfOrder = records.filter(({ id }) => {
    const [writer, sequence] = id.split(':');
    const isLate = Number(sequence) <= lastSequence.get(writer);
    lastSequence.set(writer, Number(sequence));
    return isLate;
  });
  const faults = {
    'confirmed but lost': lost.filter((message) => visitor.confirmed.has(message)).length,
    'lost with no kill to blame': lost.filter((message) => !visitor.atRisk.has(message)).length,
    'stored twice or out of order': outOfOrder.length,
    'delivered under two ids': unique.length - delivered.size,
    'given up': noticesIn(all).reduce((sum, { dropped = 0 }) => sum + dropped, 0),
  };
  const repeated = site.received.length - site.unique().length;
  const figures = {
    written: visitor.written.size,
    confirmed: visitor.confirmed.size,
    stored: stored.size,
    delivered: delivered.size,
    repeated,
    'repeats for each delivered': (repeated / delivered.size).toFixed(3),
    lost: lost.length,
    ...faults,
  };
  console.log(
    Object.entries(played)
      .map(([name, count]) => `${count} ${name}`)
      .join(', '),
  );
  for (const [name, count] of Object.entries(figures))
    console.log(`${name.padEnd(30)}${String(count).padStart(8)}`);
  process.exitCode = Object.values(faults).some(Boolean) ? 1 : 0;
} finally {
  await visitor.kill();
  site.close();
  rmSync(profile, { recursive: true, maxRetries: 5 });
}
