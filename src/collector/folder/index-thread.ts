import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Worker } from 'node:worker_threads';
import { attempt } from '../../platform/attempt.js';
import { endsWithin } from '../ends-within.js';
import type { FolderIndex } from './folder-index.js';
import { Refusal, unavailable } from '../refusal.js';
import { describe } from '../errors.js';

const CLOSE_MS = 1000;
/** Far more than it needs. Under the default limit, V8 lets garbage grow to four times the live heap. */
const HEAP_LIMITS = { maxYoungGenerationSizeMb: 24, maxOldGenerationSizeMb: 1024 };

export interface IndexSettings {
  dir: string;
  cacheBytes: number;
}

export interface IndexCall {
  id: number;
  method: keyof FolderIndex;
  args: unknown[];
}

export interface IndexReply {
  id: number;
  result?: unknown;
  error?: string;
  /** Set if the question was at fault. */
  status?: number;
}

/** In this module's `dist`, or if a server's bundler has moved the module, in the installed package's. */
function workerPath(): string {
  const file = 'collector/folder/index-worker.js';
  const here = attempt(() => dirname(fileURLToPath(import.meta.url))) ?? '';
  // The CommonJS build lies one folder higher.
  const beside = [join(here, '../..', file), join(here, '..', file)].find((path) =>
    existsSync(path),
  );
  if (beside) return beside;
  // Called in this way, bundlers leave it alone.
  const require = Reflect.apply(createRequire, undefined, [join(process.cwd(), 'package.json')]);
  const manifest = attempt(() => require.resolve('logspool/package.json'));
  if (!manifest)
    throw unavailable(
      "searches need the package logspool in node_modules, beside the server's bundle",
    );
  return join(dirname(manifest), 'dist', file);
}

/** Runs a folder's index off the thread that takes requests. One that dies is started again. */
export class IndexThread {
  private worker: Worker | undefined;
  private readonly waiting = new Map<number, (reply: IndexReply) => void>();
  private calls = 0;
  private isClosed = false;

  constructor(private readonly settings: IndexSettings) {}

  async call<Method extends keyof FolderIndex>(
    method: Method,
    ...args: Parameters<FolderIndex[Method]>
  ): Promise<Awaited<ReturnType<FolderIndex[Method]>>> {
    if (this.isClosed) throw unavailable('the collector is shutting down');
    const worker = this.worker ?? this.start();
    const id = ++this.calls;
    worker.postMessage({ id, method, args } satisfies IndexCall);
    worker.ref();
    const { result, error, status } = await new Promise<IndexReply>((resolve) =>
      this.waiting.set(id, resolve),
    );
    this.waiting.delete(id);
    if (!this.waiting.size) worker.unref();
    if (error === undefined) return result as Awaited<ReturnType<FolderIndex[Method]>>;
    throw status ? new Refusal(status, error) : unavailable(`the index can't answer: ${error}`);
  }

  /** To end it in mid-write is safe too, and only costs that write. */
  async close(): Promise<void> {
    const { worker } = this;
    const closed = worker && this.call('close').catch(() => {});
    this.isClosed = true;
    if (closed) await endsWithin(CLOSE_MS, closed);
    await worker?.terminate();
  }

  private start(): Worker {
    // The flags of the app's process, such as a loader, are not for this thread.
    const options = {
      workerData: this.settings,
      execArgv: [],
      resourceLimits: HEAP_LIMITS,
    };
    const worker: Worker = Reflect.construct(Worker, [workerPath(), options]);
    let reason = 'its thread has ended';
    worker.on('message', (reply: IndexReply) => this.waiting.get(reply.id)?.(reply));
    worker.on('error', (error) => {
      reason = describe(error);
    });
    worker.on('exit', () => {
      this.worker = undefined;
      for (const [id, resolve] of this.waiting) resolve({ id, error: reason });
    });
    this.worker = worker;
    return worker;
  }
}
