// How batches cross to the worker. A log's specification is most of a small batch, so it crosses
// once and is a number from then on. Nothing here is stored: both ends are of one release.
import type { Batch, LogSpec, Part } from './messages.js';

interface PackedPart extends Omit<Part, 'log'> {
  /** The specification the first time, and then its place among those that have crossed. */
  log: LogSpec | number;
}

/** A batch on its way to the worker. */
export interface PackedBatch extends Omit<Batch, 'parts'> {
  parts: PackedPart[];
}

/** Packs the batches for one worker. */
export function createPacker(): (batch: Batch) => PackedBatch {
  const places = new WeakMap<LogSpec, number>();
  let count = 0;

  function packPart(part: Part): PackedPart {
    const place = places.get(part.log);
    if (place !== undefined) return { ...part, log: place };
    places.set(part.log, count++);
    return part;
  }

  return (batch) => ({ ...batch, parts: batch.parts.map(packPart) });
}

/** Unpacks the batches of one packer, which must come in their order. */
export function createUnpacker(): (packed: PackedBatch) => Batch {
  const specs: LogSpec[] = [];

  function unpackPart({ log, ...rest }: PackedPart): Part {
    if (typeof log !== 'number') specs.push(log);
    return { ...rest, log: typeof log === 'number' ? (specs[log] as LogSpec) : log };
  }

  return (packed) => ({ ...packed, parts: packed.parts.map(unpackPart) });
}
