/** Takes gzip, and gives what it holds. */
export type GunzipStream = ReadableWritablePair<Uint8Array, Uint8Array<ArrayBuffer>>;

interface NodeProcess {
  getBuiltinModule?: {
    (name: 'zlib'): { createGunzip(): unknown };
    (name: 'stream'): { Duplex: { toWeb(duplex: unknown): GunzipStream } };
  };
}

/**
 * In Node, a stream that takes joined gzip files as one. Node's `DecompressionStream` works in
 * another thread, so nobody can tell when it has given all that it holds.
 */
export function nodeGunzipStream(): GunzipStream | undefined {
  const load = (globalThis as { process?: NodeProcess }).process?.getBuiltinModule;
  return load?.('stream').Duplex.toWeb(load('zlib').createGunzip());
}
