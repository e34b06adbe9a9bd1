import { afterAll, beforeAll, test } from 'vitest';
import { triageOnPage } from '../support/collector-page.mjs';
import { useScene } from '../support/scene.mjs';
import { mountOn, newTableName } from './clickhouse-suite.mjs';
import { startChdb } from './servers/chdb.mjs';

const scene = useScene();
let engine;

beforeAll(async () => {
  engine = await startChdb();
});
afterAll(() => engine?.stop());

test("on ClickHouse, the collector's page leads to a new bug and its release", async () => {
  await triageOnPage(await scene.open(), await mountOn(engine, newTableName()));
});
