import { shared } from '../core/shared.js';
import { attempt } from '../core/trouble.js';

interface TrustedTypes {
  createPolicy(name: string, rules: Policy): Policy;
}

interface Policy {
  createScriptURL(url: string): string;
}

let policy: Policy | undefined;

function workerAt(url: string | URL): Worker {
  const start = (script: string): Worker => new Worker(script, { name: 'logspool' });
  try {
    return start(url as string);
  } catch (error) {
    // Under Trusted Types a plain URL is refused. The policy is only made where it is needed.
    const { trustedTypes } = globalThis as { trustedTypes?: TrustedTypes };
    policy ??= attempt(() => trustedTypes!.createPolicy('logspool', { createScriptURL: String }));
    if (!policy) throw error;
    return start(policy.createScriptURL(`${url}`));
  }
}

/** Starts the worker from its file, which Vite and webpack carry along when they see this `URL`. */
export function startWorkerFromFile(): Worker {
  return workerAt(shared().configuration?.workerUrl ?? new URL('../worker.js', import.meta.url));
}

/** Starts the worker from a copy of its text, for when the file is lost or on another origin. */
export async function startWorkerFromText(): Promise<Worker> {
  const { default: text } = await import('../worker/main.js?script');
  return workerAt(URL.createObjectURL(new Blob([text], { type: 'text/javascript' })));
}
