import { spawn } from 'node:child_process';
import { constants } from 'node:fs';
import { type FileHandle, open } from 'node:fs/promises';

/** The flag with which `open` itself takes the lock, where there is one. Node has no name for it. */
const EXCLUSIVE_FLAGS: Partial<Record<NodeJS.Platform, number>> = {
  darwin: 0x20 | constants.O_NONBLOCK,
  win32: 0x1000_0000,
};

/** The open file that holds the lock, or why there is none. */
export type KernelLock = FileHandle | 'taken' | 'unsupported';

/**
 * Node has no `flock` call, so the program of that name makes it, on our own open file. The lock
 * belongs to that file, and outlives the program.
 */
function flock(file: FileHandle): Promise<KernelLock> {
  return new Promise((resolve) => {
    const child = spawn('flock', ['-n', '3'], { stdio: ['ignore', 'ignore', 'pipe', file.fd] });
    let hasComplained = false;
    child.stderr?.on('data', () => {
      hasComplained = true;
    });
    child.on('error', () => resolve('unsupported'));
    child.on('close', (code) => {
      if (code === 0) resolve(file);
      else resolve(code === 1 && !hasComplained ? 'taken' : 'unsupported');
    });
  });
}

/** A lock that every container on the volume sees, and that ends when its process does. */
export async function takeKernelLock(path: string): Promise<KernelLock> {
  const flags = constants.O_RDWR | constants.O_CREAT;
  const exclusive = EXCLUSIVE_FLAGS[process.platform];
  if (exclusive) {
    return open(path, flags | exclusive).catch(({ code }: NodeJS.ErrnoException) =>
      code === 'EAGAIN' || code === 'EBUSY' ? 'taken' : 'unsupported',
    );
  }
  const file = await open(path, flags);
  const lock = await flock(file).catch((): KernelLock => 'unsupported');
  if (lock !== file) await file.close();
  return lock;
}
