import { defaultSpool } from '../../loggers/spool.js';
import { attempt } from '../../platform/attempt.js';
import { bundledWorkerUrl } from '../../protocol/worker-url.js';

interface TrustedTypes {
  createPolicy(name: string, rules: Policy): Policy;
}

interface Policy {
  createScriptURL(url: string): string;
}

let policy: Policy | undefined;

function workerAt(url: string): Worker {
  // Made before it is known to be needed, since a refused plain URL counts as a violation.
  const { trustedTypes } = globalThis as { trustedTypes?: TrustedTypes };
  policy ??= attempt(() => trustedTypes!.createPolicy('logspool', { createScriptURL: String }));
  return new Worker(policy?.createScriptURL(url) ?? url, { name: 'logspool' });
}

const workerOf = (text: string): Worker =>
  workerAt(URL.createObjectURL(new Blob([text], { type: 'text/javascript' })));

/** Starts the worker from its file. */
export function startWorkerFromFile(): Worker {
  const url = `${defaultSpool().configuration?.workerUrl ?? bundledWorkerUrl()}`;
  // A worker must start on the page's origin, but may then load its code from a CDN or a data URL.
  return /^(http|data)/.test(url) && !url.startsWith(`${origin}/`)
    ? workerOf(`importScripts(${JSON.stringify(url)})`)
    : workerAt(url);
}

/** Starts the worker from a copy of its text, for when the file is lost. */
export async function startWorkerFromText(): Promise<Worker> {
  return workerOf((await import('../../worker/main.js?script')).default);
}
