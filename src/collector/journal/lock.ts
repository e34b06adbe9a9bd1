// One collector writes a folder. Two files see to that:
//   guard  is locked by the kernel, where that can be had. This is exact, and ends with a kill.
//   lease  names its holder, who touches it every second. For when one side has no kernel lock.
import { randomUUID } from 'node:crypto';
import { readFileSync, readlinkSync } from 'node:fs';
import { readFile, rm, stat, utimes, writeFile } from 'node:fs/promises';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { attempt } from '../../platform/attempt.js';
import { ignoreMissing } from '../errors.js';
import { takeKernelLock } from './kernel-lock.js';

const HEARTBEAT_MS = 1000;
/** A holder that is silent for this long is taken for dead. */
const LEASE_MS = 8000;
const WATCH_MS = 200;

/** The right to write a folder. */
export interface Lock {
  /** Throws if another collector has taken the folder, as it may while this one was frozen. */
  check(): void;
  release(): Promise<void>;
}

interface Lease {
  token: string;
  /** Tells its process from any other. */
  holder: string;
  hasKernelLock: boolean;
  /** Process ids mean something only within it. */
  pidSpace: string;
}

const inUse = (who = 'another collector'): Error =>
  new Error(`${who} uses it; stop that one, or give each its own folder`);

/** What tells a process from a later one with the same id, or undefined if none lives. */
function identify(pid: number): string | undefined {
  try {
    process.kill(pid, 0);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EPERM') return undefined;
  }
  const status = attempt(() => readFileSync(`/proc/${pid}/stat`, 'utf8'));
  if (!status) return `${pid} ${hostname()}`;
  const { 0: state, 19: startTime } = status.slice(status.lastIndexOf(') ') + 2).split(' ');
  return state === 'Z' ? undefined : `${pid} ${hostname()} ${startTime}`;
}

/** Compares the file's time with itself, since the holder's clock may differ from ours. */
async function isRenewed(path: string): Promise<boolean> {
  const touchedAt = async (): Promise<number | undefined> =>
    (await stat(path).catch(ignoreMissing))?.mtimeMs;
  const first = await touchedAt();
  for (let waitedMs = 0; waitedMs < LEASE_MS; waitedMs += WATCH_MS) {
    await sleep(WATCH_MS);
    const latest = await touchedAt();
    if (latest !== first) return latest !== undefined;
  }
  return false;
}

async function refuseIfHeld(path: string, own: Lease): Promise<void> {
  const text = (await readFile(path, 'utf8').catch(ignoreMissing)) ?? '';
  const lease = attempt(() => JSON.parse(text) as Lease);
  if (!lease || (lease.hasKernelLock && own.hasKernelLock)) return;
  if (lease.pidSpace !== own.pidSpace) {
    if (await isRenewed(path)) throw inUse();
    return;
  }
  const pid = parseInt(lease.holder);
  if (pid > 0 && identify(pid) === lease.holder) throw inUse(`another collector (process ${pid})`);
}

/** Takes the lock whose files are in that folder, or takes it over from a dead collector. */
export async function lock(folder: string): Promise<Lock> {
  const guard = await takeKernelLock(join(folder, 'guard'));
  if (guard === 'taken') throw inUse();
  const closeGuard = async (): Promise<void> =>
    guard === 'unsupported' ? undefined : guard.close();
  const own: Lease = {
    token: randomUUID(),
    holder: identify(process.pid) ?? '',
    hasKernelLock: guard !== 'unsupported',
    pidSpace: `${hostname()} ${attempt(() => readlinkSync('/proc/self/ns/pid')) ?? ''}`,
  };
  const path = join(folder, 'lease');
  const text = JSON.stringify(own);
  try {
    await refuseIfHeld(path, own);
    await writeFile(path, text);
  } catch (error) {
    await closeGuard();
    throw error;
  }

  // A file that someone has deleted names no other holder.
  const isLost = (): boolean => (attempt(() => readFileSync(path, 'utf8')) ?? text) !== text;
  const renew = (): void => {
    const time = new Date();
    if (!isLost()) utimes(path, time, time).catch(() => {});
  };
  const heartbeat = setInterval(renew, HEARTBEAT_MS).unref();
  return {
    check() {
      if (isLost())
        throw new Error('another collector has taken the folder over; restart this one');
    },
    async release() {
      clearInterval(heartbeat);
      if (!isLost()) await rm(path, { force: true });
      await closeGuard();
    },
  };
}
