import { readFileSync } from 'node:fs';
import { readFile, rm, writeFile } from 'node:fs/promises';
import { hostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { ignoreMissing } from '../trouble.js';

const WRITING_MS = 200;

/** What tells a process from a later one with the same id, or undefined if none lives. */
function identify(pid: number): string | undefined {
  try {
    process.kill(pid, 0);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EPERM') return undefined;
  }
  try {
    const fields = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ').at(-1)!.split(' ');
    const [state, startTime] = [fields[0], fields[19]];
    return state === 'Z' ? undefined : `${pid} ${hostname()} ${startTime}`;
  } catch {
    return `${pid} ${hostname()}`;
  }
}

/** Takes a lock file, or takes it over from a dead process, and gives the way to release it. */
export async function lock(path: string): Promise<() => Promise<void>> {
  const read = async (): Promise<string> =>
    (await readFile(path, 'utf8').catch(ignoreMissing)) ?? '';
  for (;;) {
    try {
      await writeFile(path, identify(process.pid)!, { flag: 'wx' });
      return () => rm(path, { force: true });
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
    }
    // An empty lock is a crash's, or one that is being written this moment.
    const holder = (await read()) || (await sleep(WRITING_MS).then(read));
    const pid = parseInt(holder);
    if (pid > 0 && identify(pid) === holder) {
      throw new Error(`another collector (process ${pid}) uses it; give each its own folder`);
    }
    await rm(path, { force: true });
  }
}
