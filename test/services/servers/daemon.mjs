import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { onTestFinished } from 'vitest';

const START_TIMEOUT_MS = 180_000;

/** What a program prints. */
export const output = async (program, args, options) =>
  (await promisify(execFile)(program, args, { maxBuffer: 1 << 28, ...options })).stdout;

/** Rejects unless something listens on that loopback port. */
export async function listens(port) {
  const socket = connect(port, '127.0.0.1');
  await once(socket, 'connect');
  socket.destroy();
}

/** A server that can be started and stopped, and is stopped when the test ends, or when `onEnd` says. */
export function daemon(
  program,
  args,
  { probe, signal = 'SIGTERM', onEnd = onTestFinished, ...options },
) {
  let child;
  let exited;
  const stop = () => (child?.kill(signal), exited);
  onEnd(stop);
  async function start() {
    let log = '';
    child = spawn(program, args, { stdio: ['ignore', 'pipe', 'pipe'], ...options });
    exited = once(child, 'exit');
    for (const stream of [child.stdout, child.stderr])
      stream.on('data', (text) => (log = (log + text).slice(-4000)));
    for (const deadline = Date.now() + START_TIMEOUT_MS; ; await sleep(200)) {
      try {
        return await probe();
      } catch (cause) {
        const isOver = child.exitCode !== null || child.signalCode || Date.now() > deadline;
        if (isOver) throw new Error(`${program} did not start:\n${log}`, { cause });
      }
    }
  }
  return { start, stop };
}
