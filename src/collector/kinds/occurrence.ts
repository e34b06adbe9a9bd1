// What an index keeps of each error's record. None of it changes when maps arrive.
import { foldedCountOf, isLoggedAgain } from '../../reading/view/repeats.js';
import type { LogRecord } from '../../record/record.js';
import { type Fault, faultOf, rootOf } from './fault.js';
import { hashOf } from './kind.js';
import { type Noise, noiseOf } from './noise.js';
import { errorTypeOf, type ErrorType, sampleOf } from './sample.js';
import { stableMessage } from './stable-text.js';

const MAX_REMEMBERED = 2000;

/**
 * One failure may be logged in several places, such as a boundary and the console. So a kind's
 * true count adds up, for each session and `failure`, the `count` of the `reporter` that saw most.
 */
export interface Occurrence {
  type: ErrorType;
  noise?: Noise;
  /** Records with the same signature are of one kind, with any maps. */
  signature: string;
  /** 1, or how many repeats a folded record stands for. */
  count: number;
  /** The exact error: the same in every record that tells of it. */
  failure: string;
  /** The place that logged it. */
  reporter: string;
}

/** An error comes back word for word many times, so what was worked out is kept, by the sample's text. */
const known = new Map<string, Omit<Occurrence, 'count'>>();

function failureOf(fault: Fault): unknown {
  const root = rootOf(fault);
  const { request, wording, frames, details } = root ?? fault.chain[0] ?? {};
  // The console's record has the query of a URL masked, and the app's own has not.
  const message = (root ?? fault.title).message.replace(/\?\S+/g, '');
  return request ?? [wording?.name, message, frames, details];
}

function identify(type: ErrorType, sample: LogRecord, isAgain: boolean): Omit<Occurrence, 'count'> {
  const fault = faultOf(sample);
  const chain = fault.chain.map((link) => ({ ...link, message: undefined }));
  const noise = noiseOf(sample, fault);
  return {
    type,
    noise,
    signature: hashOf([type, sample.app, noise, { ...fault, chain, title: undefined }]),
    failure: hashOf(failureOf(fault)),
    // One logger may tell of an error, and then of the one that wraps it.
    reporter: hashOf([sample.logger, chain.length, isAgain && stableMessage(sample.message)]),
  };
}

/** Undefined if the record is no error, hang or crash. */
export function occurrenceOf(record: LogRecord): Occurrence | undefined {
  const type = errorTypeOf(record);
  if (!type) return undefined;
  const sample = sampleOf(record);
  const isAgain = isLoggedAgain(record);
  const key = JSON.stringify([type, isAgain, { ...sample, id: '', time: '', session: '' }]);
  const identity = known.get(key) ?? identify(type, sample, isAgain);
  if (known.size >= MAX_REMEMBERED) known.clear();
  known.set(key, identity);
  return { ...identity, count: foldedCountOf(record) ?? 1 };
}
