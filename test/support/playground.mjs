import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const SERVE = fileURLToPath(new URL('../../playground/serve.mjs', import.meta.url));

/** Runs what `npm start` runs after the build, by default in a new folder and on any free port. */
export async function startPlayground({ port = 0, folder } = {}) {
  const cwd = folder ?? mkdtempSync(join(tmpdir(), 'logspool-playground-'));
  const server = spawn(process.execPath, [SERVE], { cwd, env: { ...process.env, PORT: port } });
  const exited = once(server, 'close');
  let output = '';
  await new Promise((resolve, reject) => {
    for (const stream of [server.stdout, server.stderr]) {
      stream.on('data', (text) => (output += text).includes('Ctrl+C') && resolve());
    }
    exited.then(() => {
      if (!folder) rmSync(cwd, { recursive: true, force: true });
      reject(new Error(output));
    });
  });
  return {
    folder: cwd,
    output,
    url: /http:\/\/[\d.:]+/.exec(output)[0],
    /** The records in the collector's files. A line that is still being written is left out. */
    collected: () =>
      readdirSync(join(cwd, 'logs'))
        .filter((name) => name.endsWith('.ndjson'))
        .flatMap((name) =>
          readFileSync(join(cwd, 'logs', name), 'utf8')
            .split('\n')
            .slice(0, -1),
        )
        .map((line) => JSON.parse(line)),
    async stop() {
      server.kill();
      await exited;
    },
  };
}
