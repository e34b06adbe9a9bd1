import { DAY_MS } from '../../rolling/date-format.js';
import { emptyPart, type Part } from './read-file.js';

/** A log is newest first if its time steps back this many times as often as it steps on. */
const BACK_TO_FORWARD = 4;
/** So many records of one time say nothing about the order, and are not held any longer. */
const MAX_UNDECIDED = 300;
/** So many steps back are no accident of threads or of a device's clock. */
const SURE_STEPS = 5;
/** Nor are two, if time never steps on and they add up to more than threads and less than a reset clock do. */
const SHORT_LIST = { steps: 2, minSpanMs: 1000, maxSpanMs: 31 * DAY_MS };
const MAX_HELD_RECORDS = 2_000_000;

interface OrderOptions {
  isFollowed: boolean;
  /** Whether a single step back is evidence enough. */
  isLikely(): boolean;
  onTooMany(): void;
}

/** The indexes of the records from the last to the first. Text stays after the record it followed. */
function reversedOrder({ records }: Part): number[] {
  const groups: number[][] = [];
  for (const [index, { unparsed }] of records.entries()) {
    if (!(unparsed && groups.at(-1)?.push(index))) groups.push([index]);
  }
  return groups.reverse().flat();
}

function reordered({ records, lines, positions }: Part, order: number[]): Part {
  const pick = <Item>(items: Item[]): Item[] => order.map((index) => items[index] as Item);
  return { records: pick(records), lines: pick(lines), positions: pick(positions) };
}

/**
 * Turns round a file that has its newest record first, as the answers of cloud services do. Such a
 * file is held in memory. Any other is passed on as soon as its first records show that it is none.
 */
export async function* oldestFirst(
  parts: AsyncIterable<Part>,
  options: OrderOptions,
): AsyncGenerator<Part> {
  let held: Part | undefined = emptyPart();
  let back = 0;
  let forward = 0;
  let lastTime: string | undefined;

  function hold(all: Part, { records, lines, positions }: Part): void {
    for (const [index, record] of records.entries()) {
      const time = record.unparsed ? lastTime : record.time;
      if (time && lastTime && time < lastTime) back++;
      if (time && lastTime && time > lastTime) forward++;
      lastTime = time;
      all.records.push(record);
      all.lines.push(lines[index]);
      all.positions.push(positions[index] ?? 0);
    }
  }

  function release(all: Part): Part {
    held = undefined;
    const spanMs = Date.parse(all.records[0]?.time ?? '') - Date.parse(lastTime ?? '');
    const isShortList =
      !forward && spanMs >= SHORT_LIST.minSpanMs && spanMs <= SHORT_LIST.maxSpanMs;
    const sureSteps = isShortList ? SHORT_LIST.steps : SURE_STEPS;
    const leastSteps = options.isLikely() ? 1 : sureSteps;
    const isReversed = back >= leastSteps && back >= forward * BACK_TO_FORWARD;
    return isReversed ? reordered(all, reversedOrder(all)) : all;
  }

  for await (const part of parts) {
    if (!held) {
      yield part;
      continue;
    }
    hold(held, part);
    const { length } = held.records;
    const mayBeReversed = back >= forward * BACK_TO_FORWARD && (back || length < MAX_UNDECIDED);
    // A service pauses between pages, but what a live writer has written must be shown.
    const isLive = part.isCaughtUp && (back < SURE_STEPS || options.isFollowed);
    if (mayBeReversed && length > MAX_HELD_RECORDS) options.onTooMany();
    if (mayBeReversed && !isLive && length <= MAX_HELD_RECORDS) {
      yield emptyPart();
    } else yield { ...release(held), isCaughtUp: part.isCaughtUp };
  }
  if (held) yield release(held);
}
