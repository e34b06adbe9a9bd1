import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll } from 'vitest';
import { clickHouseSuite } from './clickhouse-suite.mjs';
import { startClickHouse } from './servers/clickhouse.mjs';

const folder = mkdtempSync(join(tmpdir(), 'logspool-'));
let stop;
let server;

beforeAll(async () => {
  server = await startClickHouse({ folder, onEnd: (end) => (stop = end) });
});

afterAll(async () => {
  await stop?.();
  rmSync(folder, { recursive: true, force: true });
});

clickHouseSuite(() => server);
