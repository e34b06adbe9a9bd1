import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { inject, onTestFinished } from 'vitest';
import { usersEnvironment } from './environment.mjs';

/** The project outside the checkout: its `folder`, the `tarball` and the tarball's `files`. */
export const project = inject('project');

export const inProject = (...names) => resolve(project.folder, ...names);
export const installed = (...names) => inProject('node_modules', ...names);

/** Imports a package that the project has installed. */
export const importTool = (name) =>
  import(pathToFileURL(createRequire(inProject('package.json')).resolve(name)).href);

export function writeInProject(name, text) {
  mkdirSync(dirname(inProject(name)), { recursive: true });
  writeFileSync(inProject(name), text);
}

function launch(folder, command, args) {
  const child = spawn(command, args, {
    cwd: inProject(folder),
    env: { ...usersEnvironment(), PATH: `${installed('.bin')}:${usersEnvironment().PATH}` },
    stdio: ['ignore', 'pipe', 'pipe'],
    // In a group of its own, so that the processes that it starts end with it.
    detached: true,
  });
  const program = { child, output: '', exited: once(child, 'close').then(([code]) => code) };
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('utf8').on('data', (text) => (program.output += text));
  }
  onTestFinished(() => {
    if (child.exitCode === null && !child.signalCode) process.kill(-child.pid, 'SIGKILL');
    return program.exited;
  });
  return program;
}

/** Runs a command in a folder of the project, and gives what it printed. Rejects if it fails. */
export async function run(folder, command, ...args) {
  const program = launch(folder, command, args);
  if ((await program.exited) === 0) return program.output;
  throw new Error(`${[command, ...args].join(' ')} failed in ${join(folder)}:\n${program.output}`);
}

/** Starts a server, which ends with the test, and gives the loopback `url` that it prints. */
export function startServer(folder, command, ...args) {
  const program = launch(folder, command, args);
  return new Promise((resolve, reject) => {
    program.child.stdout.on('data', () => {
      const url = /http:\/\/127\.0\.0\.1:\d+\S*(?=\s)/.exec(program.output)?.[0];
      if (url) resolve(Object.assign(program, { url }));
    });
    program.exited.then(() => reject(new Error(`${command} ended:\n${program.output}`)));
  });
}
