import { mkdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { groupCommit } from '../group-commit.js';
import { failure, ignoreMissing } from '../errors.js';
import { replaceFile } from './durable.js';
import { type Lock, lock } from './lock.js';

/** The version of everything in a collector's folder: names, records, indexes and state. */
const FORMAT = 1;

/** Where the collector keeps all that is no record. */
export const statePath = (dir: string, ...names: string[]): string =>
  join(dir, '.logspool', ...names);

/** One JSON file of the state folder, or undefined if it was never written. */
export async function readState<Value>(dir: string, name: string): Promise<Value | undefined> {
  const path = statePath(dir, `${name}.json`);
  try {
    return JSON.parse(await readFile(path, 'utf8')) as Value;
  } catch (error) {
    if (error instanceof SyntaxError) throw failure(`${path} is damaged`, error);
    return ignoreMissing(error);
  }
}

/** Gives the way to save one JSON file of the state folder. Of overlapping saves, the last wins. */
export function stateWriter<Value>(dir: string, name: string): (value: Value) => Promise<void> {
  return groupCommit<Value>(async (values) => {
    await mkdir(statePath(dir), { recursive: true });
    await replaceFile(statePath(dir, `${name}.json`), `${JSON.stringify(values.at(-1))}\n`, 0o600);
  });
}

/** Makes the folder this process's own. */
export async function claimFolder(dir: string): Promise<Lock> {
  await mkdir(statePath(dir), { recursive: true });
  const held = await lock(statePath(dir));
  try {
    const found = await readState<{ format: number }>(dir, 'format');
    if (!found) await stateWriter(dir, 'format')({ format: FORMAT });
    else if (found.format !== FORMAT) {
      throw new Error(`it has format ${found.format}, which needs a later logspool`);
    }
    return held;
  } catch (error) {
    await held.release();
    throw error;
  }
}
