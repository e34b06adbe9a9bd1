// The page's one-way messages to the worker. Each is a list, which is cloned in half the time of an
// object. A log's specification and a source cross once, and are numbers from then on.
// None of this is stored: both ends are of one release.
import type { StoredSource } from '../record/source.js';
import type { Batch, Command, LogSpec, OneWay, Part } from './messages.js';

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

/** A part as it crosses. The last three are its chunk's. */
type PartList = [
  log: number,
  time: number,
  command: Command | undefined,
  header: string | undefined,
  footer: string | undefined,
  text?: string,
  sources?: number[],
  columns?: number[],
];

/** The page's end, which gives each message to `post`. */
export function createSender(post: (message: unknown[]) => void): OneWay {
  const places = new WeakMap<LogSpec | StoredSource, number>();
  let count = 0;

  function placeOf(shared: LogSpec | StoredSource): number {
    const place = places.get(shared);
    if (place !== undefined) return place;
    post(['share', shared]);
    places.set(shared, count);
    return count++;
  }

  function toList({ log, time, command, header, footer, chunk }: Part): PartList {
    const sources = chunk?.sources.map(placeOf);
    return [placeOf(log), time, command, header, footer, chunk?.text, sources, chunk?.columns];
  }

  const plain = PLAIN_METHODS.map((name) => [name, (value: unknown) => post([name, value])]);
  return {
    ...(Object.fromEntries(plain) as OneWay),
    append({ writer, number, confirmed, parts }) {
      post(['append', writer, number, confirmed, parts.map(toList)]);
    },
  };
}

type Handlers = Record<string, (...values: never[]) => unknown>;

/** The worker's end, which takes one sender's messages in order. `others` take further kinds. */
export function createReceiver(engine: OneWay, others: Handlers): (message: never[]) => void {
  const shared: never[] = [];
  const at = (place: number): never => shared[place] as never;

  function toPart([log, time, command, header, footer, text, sources, columns]: PartList): Part {
    const chunk = sources && { text: text ?? '', sources: sources.map(at), time, columns };
    return { log: at(log), time, command, header, footer, chunk } as Part;
  }

  const handlers: Handlers = {
    ...engine,
    ...others,
    share: (value) => shared.push(value),
    append(writer: string, number: number, confirmed: number, lists: PartList[]) {
      const batch: Batch = { format: 1, writer, number, confirmed, parts: lists.map(toPart) };
      engine.append(batch);
    },
  };
  return ([name, ...values]) => void handlers[`${name}`]?.(...values);
}
