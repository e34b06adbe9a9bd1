// Load on `logspool collect`, beside a server that only appends. The load comes from this process.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createReadStream, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { Agent, request } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { isMain } from './rig.mjs';

const CONNECTIONS = 200;
/** Then the connection goes on as a new page load, so the index of ids keeps growing. */
const BATCHES_PER_PAGE = 5;
const SECONDS = Number(process.env.BENCH_SECONDS ?? 20);
const MEMORY_SAMPLES = 5;
const PAGE = '############';

const path = (relative) => fileURLToPath(new URL(relative, import.meta.url));
const SERVERS = {
  collector: (dir) => [path('../dist/cli.js'), 'collect', '--port', '0', '--dir', dir],
  bare: (dir) => [path('./collector-bare-server.mjs'), dir],
};

const line = (sequence) =>
  `${JSON.stringify({
    id: `${PAGE}:${sequence}`,
    time: new Date(Date.now() + sequence).toISOString(),
    level: 'INFO',
    logger: 'shop.cart',
    message: `item ${sequence} added to the cart`,
    session: PAGE,
    mdc: { user: 'u-17', route: '/cart' },
    data: { sku: `A-${sequence}`, quantity: 2, price: 19.99 },
  })}\n`;

function post(url, agent, body) {
  return new Promise((resolve, reject) => {
    const onResponse = (response) =>
      response.resume().on('end', () => resolve(response.statusCode));
    request(`${url}/logs`, { method: 'POST', agent }, onResponse).on('error', reject).end(body);
  });
}

async function metric(url, name) {
  const metrics = await (await fetch(`${url}/metrics`)).text();
  return Number(new RegExp(`^${name} (.*)`, 'm').exec(metrics)[1]);
}

async function sampleMemory(url, seconds) {
  const samples = [];
  while (samples.length < MEMORY_SAMPLES) {
    await sleep((seconds * 1000) / MEMORY_SAMPLES);
    samples.push(Math.round((await metric(url, 'process_resident_memory_bytes')) / 2 ** 20));
  }
  return samples;
}

/** Keeps all connections sending for that long. */
export async function load(url, batchSize, seconds) {
  const agent = new Agent({ keepAlive: true, maxSockets: CONNECTIONS });
  const batches = Array.from({ length: BATCHES_PER_PAGE }, (_, batch) =>
    Array.from({ length: batchSize }, (_, index) => line(batch * batchSize + index)).join(''),
  );
  const latencies = [];
  const cpuBefore = await metric(url, 'process_cpu_seconds_total');
  const start = performance.now();
  let pages = 0;
  async function connection() {
    while (performance.now() - start < seconds * 1000) {
      const page = (pages++).toString(36).padStart(PAGE.length, '0');
      for (const batch of batches) {
        const sentAt = performance.now();
        const status = await post(url, agent, batch.replaceAll(PAGE, page));
        if (status !== 200) throw new Error(`the server answered ${status}`);
        latencies.push(performance.now() - sentAt);
      }
    }
  }
  const loaded = Promise.all(Array.from({ length: CONNECTIONS }, connection)).then(() =>
    performance.now(),
  );
  const [end, memory] = await Promise.all([loaded, sampleMemory(url, seconds)]).finally(() =>
    agent.destroy(),
  );
  latencies.sort((a, b) => a - b);
  const records = latencies.length * batchSize;
  return {
    records,
    cpu: ((await metric(url, 'process_cpu_seconds_total')) - cpuBefore) / latencies.length,
    rate: (records * 1000) / (end - start),
    p99: latencies[Math.floor(latencies.length * 0.99)],
    memory,
  };
}

async function countLines(dir) {
  let count = 0;
  for (const name of readdirSync(dir).filter((name) => name.endsWith('.ndjson'))) {
    for await (const chunk of createReadStream(join(dir, name))) {
      for (let at = -1; (at = chunk.indexOf(10, at + 1)) >= 0;) count++;
    }
  }
  return count;
}

async function measure(name, batchSize, seconds) {
  const dir = mkdtempSync(join(tmpdir(), 'logspool-bench-'));
  const server = spawn(process.execPath, SERVERS[name](dir), {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exited = once(server, 'exit');
  try {
    const [greeting] = await Promise.race([once(server.stdout, 'data'), exited]);
    const result = await load(/http:\S+/.exec(greeting)[0], batchSize, seconds);
    const lines = await countLines(dir);
    if (lines !== result.records)
      throw new Error(`${name} acknowledged ${result.records} records and holds ${lines}`);
    return result;
  } finally {
    server.kill();
    await exited;
    rmSync(dir, { recursive: true });
  }
}

/** Prints the figures. `BENCH_SECONDS` sets the length of each of the collector's runs. */
export async function run() {
  console.log(
    `Collector: ${CONNECTIONS} connections, ${line(100).length}-byte records, uncompressed, ${SECONDS} s`,
  );
  const rows = {};
  for (const batchSize of [100, 5]) {
    // A shorter run, since it fills a disk quickly.
    const bare = await measure('bare', batchSize, SECONDS / 4);
    const collector = await measure('collector', batchSize, SECONDS);
    for (const [name, { rate, cpu, p99, memory }] of Object.entries({ collector, bare })) {
      rows[`${name}, ${batchSize} a request`] = {
        'records/s': Math.round(rate),
        'requests/s': Math.round(rate / batchSize),
        'of bare': Number((rate / bare.rate).toFixed(2)),
        'CPU µs a request': Math.round(cpu * 1e6),
        'p99 ms': Math.round(p99),
        'RSS MB over the run': memory.join(' '),
      };
    }
  }
  console.table(rows);
}

if (isMain(import.meta.url)) await run();
