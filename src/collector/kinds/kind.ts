// Gives a record its kind: one for each bug.
import { createHash } from 'node:crypto';
import { asText } from '../../reading/json-values.js';
import { type Place, placeOf } from '../../reading/stacks/place.js';
import { resolveLines, type Resolver, type StackLine } from '../../reading/stacks/stack-lines.js';
import type { LogRecord } from '../../record/record.js';
import { type Fault, faultOf, type Link, rootOf } from './fault.js';
import { isFetchFailure, isFetchWrapper, type Noise, noiseOf } from './noise.js';
import { errorTypeOf, type ErrorType, sampleOf } from './sample.js';
import { stableFunction, stablePlace, statementAt } from './stable-place.js';
import { isErrorConstructor, isErrorHelper, variesOnlyByIds } from './throw-site.js';
import { RECURSION } from './wording.js';

/** Raise this with any change that gives a record another kind or signature. Indexes are then rebuilt. */
export const GROUPING_VERSION = 4;

const ID_CHARS = 16;

/** A kind of error, as one of its records shows it. */
export interface Kind {
  id: string;
  /** The id that the record has while its release has no maps. */
  idWithoutMaps: string;
  type: ErrorType;
  /** The error's name, or the logger's for a record that holds no error. */
  name: string;
  message: string;
  /** The app's own frame, as the browser wrote it. */
  frame?: string;
  /** That frame in terms of the source. */
  place?: Place;
  noise?: Noise;
}

/** What a fault's stacks add to it. */
interface Findings {
  traits: unknown;
  culprit?: StackLine;
}

export const hashOf = (value: unknown): string =>
  createHash('sha256').update(JSON.stringify(value)).digest('hex').slice(0, ID_CHARS);

/** A stack overflows anywhere in its loop, so the loop is known by its first function in the alphabet. */
function startOfLoop(own: StackLine[]): StackLine | undefined {
  const named = own.map((line) => ({ line, key: stableFunction(line).join() }));
  const repeated = named.filter(({ key }, n) => named.findIndex((it) => it.key === key) < n);
  return repeated.sort((one, other) => one.key.localeCompare(other.key, 'en'))[0]?.line ?? own[0];
}

/** The name and message, unless the line of source says it all, as when an engine wrote the message. */
function wordingTraits({ wording }: Link, culprit: StackLine | undefined, isTop: boolean): unknown {
  const { name, text, subject, isBuiltIn } = wording;
  if (culprit && isTop && variesOnlyByIds(culprit)) return [name];
  const code = culprit?.place && statementAt(culprit.place)?.code;
  const isFromEngine = isBuiltIn && isTop && code && !/\bthrow\b|Error\(|Exception\(/.test(code);
  if (!isFromEngine) return [name, text, subject];
  // A key that the source doesn't spell out was computed, and varies.
  return [name, subject && code.split(/[^\w$]+/).includes(subject) ? subject : undefined];
}

function examineLink(link: Link, lines: StackLine[]): Findings {
  const { wording, request, details } = link;
  const isWrapper = (line: StackLine): boolean =>
    (isFetchFailure(link) && isFetchWrapper(line)) ||
    (!wording.isBuiltIn && isErrorConstructor(line, wording.name));
  const frames = lines.filter((line) => !isWrapper(line));
  const own = frames.filter((line) => line.own);
  // Unresolved, the top frame is most likely the HTTP client's.
  if (request) return { traits: request, culprit: own.find(({ place }) => place) };
  if (wording.text === RECURSION) {
    const culprit = startOfLoop(own);
    return { traits: [RECURSION, culprit && stableFunction(culprit)], culprit };
  }
  const culprit = own.find((line) => !isErrorHelper(line)) ?? own[0];
  const where = culprit && stablePlace(culprit);
  return { traits: [wordingTraits(link, culprit, culprit === frames[0]), details, where], culprit };
}

function examine(fault: Fault, maps?: Resolver): Findings {
  const resolve = (frames: string[]): StackLine[] => resolveLines(frames, maps, fault.debugIds);
  const links = fault.chain.map((link) => examineLink(link, resolve(link.frames)));
  // The innermost cause is where things first went wrong.
  const culprit = links.findLast((link) => link.culprit)?.culprit;
  // If it names its own line or request, it is the same bug whatever it was wrapped in.
  const root = rootOf(fault);
  const isRootEnough = root && (root.request ?? links.at(-1)?.culprit?.place);
  const traits = (isRootEnough ? links.slice(-1) : links).map((link) => link.traits);
  if (culprit) return { traits, culprit };

  // React throws some errors from its own code alone. A boundary's record of one has a twin from
  // the console that lacks the components, so only a root handler's may go by them.
  const component = resolve(fault.components).find(({ own, place }) => own && place);
  if (component && fault.isFromRootHandler) traits.push(stableFunction(component));
  return { traits, culprit: component };
}

/** The kind of a record for which `occurrenceOf` gives one, or of its sample. */
export function kindOf(record: LogRecord, maps?: Resolver): Kind {
  const sample = sampleOf(record);
  const type = errorTypeOf(sample) ?? 'error';
  const fault = faultOf(sample);
  const noise = noiseOf(sample, fault);
  const idOf = ({ traits }: Findings): string => {
    const what = type === 'error' ? (fault.fingerprint ?? traits) : { type };
    return hashOf([asText(sample.app?.name), what, noise]);
  };
  const findings = examine(fault, maps);
  const { culprit } = findings;
  return {
    id: idOf(findings),
    idWithoutMaps: idOf(maps ? examine(fault) : findings),
    type,
    ...fault.title,
    frame: culprit?.text.trim(),
    place: culprit && placeOf(culprit),
    noise,
  };
}
