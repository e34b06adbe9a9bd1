// `logspool collect` in a process of its own, and how long its searches take.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { median } from './rig.mjs';

const CLI = fileURLToPath(new URL('../dist/cli.js', import.meta.url));
const TOKEN = 'bench';
const MAX_RUNS = 51;
const ENOUGH_MS = 1500;

/** Runs `use({ url, pid, search, firstKind })` while the collector listens. `search` counts an answer's rows. */
export async function withCollector(flags, use, cli = CLI) {
  const args = [cli, 'collect', '--port', '0', '--read-token', TOKEN, ...flags];
  const child = spawn(process.execPath, args, { stdio: ['ignore', 'pipe', 'inherit'] });
  const exited = once(child, 'exit');
  try {
    const [greeting] = await Promise.race([once(child.stdout, 'data'), exited]);
    const [url] = /http:\S+/.exec(greeting);
    async function ask(route, parameters) {
      const response = await fetch(`${url}/api/${route}?${new URLSearchParams(parameters)}`, {
        headers: { authorization: `Bearer ${TOKEN}` },
      });
      const text = await response.text();
      // A large folder's first start outlasts a search's time.
      if (text.includes('still reading its')) return ask(route, parameters);
      if (!response.ok) throw new Error(`${route} answered ${response.status}: ${text}`);
      if (route === 'records') return text.split('\n').slice(1);
      const answer = JSON.parse(text);
      return answer.traits ?? answer;
    }
    const search = async (route, parameters) => (await ask(route, parameters)).length;
    const firstKind = async () => (await ask('errors', { limit: 1 }))[0].id;
    return await use({ url, pid: child.pid, search, firstKind });
  } finally {
    child.kill();
    await exited;
  }
}

/** The median time of `work(run)`, in ms. A quick one is run often, and a slow one three times. */
export async function timed(work) {
  const times = [];
  let total = 0;
  while (times.length < 3 || (total < ENOUGH_MS && times.length < MAX_RUNS)) {
    const start = performance.now();
    await work(times.length);
    times.push(performance.now() - start);
    total += times.at(-1);
  }
  return median(times);
}

/** Times a question, and throws if an answer has the wrong number of rows. */
export function timeQuestion({ search }, { name, route, parameters, rows }) {
  return timed(async (run) => {
    const found = await search(route, parameters?.(run));
    if (found !== rows) throw new Error(`${name}: ${found} rows, not ${rows}`);
  });
}
