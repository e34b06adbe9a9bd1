import { shared } from '../core/shared.js';
import { attempt } from '../core/trouble.js';

interface TrustedTypes {
  createPolicy(name: string, rules: Policy): Policy;
}

interface Policy {
  createScriptURL(url: string): string;
}

let policy: Policy | undefined;

function workerAt(url: string): Worker {
  const start = (script: string): Worker => new Worker(script, { name: 'logspool' });
  try {
    return start(url);
  } catch (error) {
    // Under Trusted Types a plain URL is refused. The policy is only made where it is needed.
    const { trustedTypes } = globalThis as { trustedTypes?: TrustedTypes };
    policy ??= attempt(() => trustedTypes!.createPolicy('logspool', { createScriptURL: String }));
    if (!policy) throw error;
    return start(policy.createScriptURL(url));
  }
}

const workerOf = (text: string): Worker =>
  workerAt(URL.createObjectURL(new Blob([text], { type: 'text/javascript' })));

/** Starts the worker from its file, which Vite and webpack carry along when they see this `URL`. */
export function startWorkerFromFile(): Worker {
  const url = `${shared().configuration?.workerUrl ?? new URL('../logspool-worker.js', import.meta.url)}`;
  // A worker must start on the page's origin, but may then load its code from a CDN.
  return /^http/.test(url) && !url.startsWith(`${origin}/`)
    ? workerOf(`importScripts(${JSON.stringify(url)})`)
    : workerAt(url);
}

/** Starts the worker from a copy of its text, for when the file is lost. */
export async function startWorkerFromText(): Promise<Worker> {
  return workerOf((await import('../worker/main.js?script')).default);
}
