// The page's one-way messages to the worker. Each is a flat list, which is cloned in half the time
// of an object. A log's specification and a source cross once, and are numbers from then on.
// None of this is stored: both ends are of one release.
import { type Chunk, ChunkBuilder, ENTRY_WEIGHT } from '../record/chunk.js';
import type { Source } from '../record/source.js';
import type { Batch, LogSpec, LoneBatch, LoneRecord, OneWay } from './messages.js';

/** The `weightOf` its chunk, without making one. */
export const weightOfLone = ({ text }: LoneRecord): number => text.length + ENTRY_WEIGHT;

/** A chunk of that one record. */
export function toChunk({ source, sequence, time, text }: LoneRecord): Chunk {
  const builder = new ChunkBuilder();
  builder.add(source, sequence, time, text);
  return builder.build();
}

/** The lone batch as an ordinary one. */
export function toBatch({ writer, number, confirmed, record }: LoneBatch): Batch {
  const { log, time } = record;
  return { format: 1, writer, number, confirmed, parts: [{ log, time, chunk: toChunk(record) }] };
}

/** The methods whose argument crosses as it is. */
const PLAIN_METHODS = [
  'configure',
  'confirm',
  'rescue',
  'adopt',
  'acknowledge',
  'wake',
  'pause',
  'ping',
  'watchPage',
] as const;

/** The page's end, which gives each message to `post`. */
export function createSender(post: (message: unknown[]) => void): OneWay {
  const places = new WeakMap<LogSpec | Source, number>();
  let count = 0;

  function placeOf(shared: LogSpec | Source): number {
    const place = places.get(shared);
    if (place !== undefined) return place;
    post(['share', shared]);
    places.set(shared, count);
    return count++;
  }

  const plain = PLAIN_METHODS.map((name) => [name, (value: unknown) => post([name, value])]);
  return {
    ...(Object.fromEntries(plain) as OneWay),
    append(batch) {
      const parts = batch.parts.map((part) => ({ ...part, log: placeOf(part.log) }));
      post(['append', { ...batch, parts }]);
    },
    appendLone({ writer, number, confirmed, record }) {
      const { log, source, sequence, time, text } = record;
      post([
        'lone',
        writer,
        number,
        confirmed,
        placeOf(log),
        placeOf(source),
        sequence,
        time,
        text,
      ]);
    },
  };
}

type Handlers = Record<string, (...values: never[]) => unknown>;

/** The worker's end, which takes one sender's messages in order. `others` take further kinds. */
export function createReceiver(engine: OneWay, others: Handlers): (message: never[]) => void {
  const shared: never[] = [];
  const at = (place: unknown): never => shared[place as number] as never;

  const handlers: Handlers = {
    ...engine,
    ...others,
    share: (value) => shared.push(value),
    append(batch: Batch) {
      for (const part of batch.parts) part.log = at(part.log);
      engine.append(batch);
    },
    lone(writer, number, confirmed, log, source, sequence, time, text) {
      const record = { log: at(log), source: at(source), sequence, time, text };
      engine.appendLone({ writer, number, confirmed, record });
    },
  };
  return ([name, ...values]) => void handlers[`${name}`]?.(...values);
}
