// The thread in which a folder's index runs.
import { parentPort, workerData } from 'node:worker_threads';
import { FolderIndex } from './folder-index.js';
import type { IndexCall, IndexReply, IndexSettings } from './index-thread.js';
import { Refusal } from '../refusal.js';
import { describe } from '../errors.js';

const { dir, cacheBytes } = workerData as IndexSettings;
const index = new FolderIndex(dir, cacheBytes);

async function reply({ id, method, args }: IndexCall): Promise<IndexReply> {
  try {
    return { id, result: await Reflect.apply(index[method], index, args) };
  } catch (error) {
    return {
      id,
      error: describe(error),
      status: error instanceof Refusal ? error.status : undefined,
    };
  }
}

parentPort?.on('message', async (call: IndexCall) => parentPort?.postMessage(await reply(call)));
