import { Refusal, unavailable } from '../refusal.js';
import type { Archive } from '../search/archive.js';
import { answer, type Ask, toArchive } from '../search/questions.js';
import { sql } from '../search/sql.js';
import { describe } from '../errors.js';
import type { FactTables } from './fact-tables.js';
import { ClickHouseSource } from './source.js';

/** Gives up waiting when the signal says so. The work goes on, for the next question. */
function whileTimeLasts(work: Promise<void>, signal: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    const giveUp = (): void =>
      reject(unavailable('the collector is still reading its table; try again in a moment'));
    signal.addEventListener('abort', giveUp);
    work.then(resolve, reject).finally(() => signal.removeEventListener('abort', giveUp));
  });
}

/** Searches the tables that all collectors write to. */
export function clickHouseArchive(facts: FactTables, maxSeconds: number): Archive {
  async function catchUp(): Promise<void> {
    await facts.complete();
    await facts.followMaps(new ClickHouseSource(facts));
  }

  const ask: Ask = async (signal, name, args) => {
    try {
      await whileTimeLasts(catchUp(), signal);
      return await answer(new ClickHouseSource(facts, signal, maxSeconds), name, args);
    } catch (error) {
      if (error instanceof Refusal) throw error;
      signal.throwIfAborted();
      throw unavailable(`ClickHouse can't answer: ${describe(error)}`);
    }
  };

  return toArchive('clickhouse', ask, async function* everyRecord(signal) {
    await facts.check();
    for await (const records of facts.records.select(sql`FINAL`, signal)) {
      yield records.map((record) => `${JSON.stringify(record)}\n`).join('');
    }
  });
}
