import { beforeAll } from 'vitest';
import { factsSuite } from '../support/facts-suite.mjs';
import { propertySuite } from '../support/property-suite.mjs';
import { searchSuite } from '../support/search-suite.mjs';
import { mountOn, newTableName } from './clickhouse-suite.mjs';
import { startChdb } from './servers/chdb.mjs';

let engine;

beforeAll(async () => {
  engine = await startChdb();
  return engine.stop;
});

/** Two collectors on one table. */
async function start() {
  const table = newTableName();
  return { writer: await mountOn(engine, table), reader: await mountOn(engine, table) };
}

searchSuite(start);
factsSuite(start);
propertySuite(start);
