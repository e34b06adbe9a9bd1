import type { Assumption } from '../../logs.js';
import { type Guess, guessPatterns, guessTail } from './guess-pattern.js';
import { LinePattern } from './line-pattern.js';

/** A richer pattern is preferred if this share of the lines that propose any also propose it. */
const ENOUGH_SHARE = 0.6;
/** With only this share, it must fit nearly all of those lines. An odd name costs a line its vote. */
const LEAST_SHARE = 0.3;
const NEARLY_ALL = 0.95;
/** Without a mark before the message, a field would fit any first word of it. */
const MARK_BEFORE_MESSAGE = /[^\w\s}] ?%m%n$/;
/** A log without dates must have levels on this share of its unindented lines, or it is prose. */
const UNDATED_SHARE = 0.2;

/** Defaults whose shape doesn't give them away. */
const KNOWN_PATTERNS = [
  // java.util.logging
  '%d{MMM d, yyyy h:mm:ss a} %c %M%n%p: %m%n',
  '%d{MMM d, yyyy h:mm:ss a} %c%n%p: %m%n',
  // Python
  '%p:%c:%m%n',
  // ZooKeeper
  '%d{ISO8601} [myid:%X{myid}] - %-5p [%t:%C@%L] - %m%n',
  // The access logs of nginx and Apache
  '%X{client} - - [%d{dd/MMM/yyyy:HH:mm:ss Z}] %m%n',
  '%X{client} - %X{user} [%d{dd/MMM/yyyy:HH:mm:ss Z}] %m%n',
];

/** Patterns to try on each line in turn, and how many lines of a sample they fit. */
export interface ChosenPatterns {
  patterns: LinePattern[];
  fitCount: number;
}

const NONE: ChosenPatterns = { patterns: [], fitCount: 0 };

/** The ways to read with a pattern that the user has named. Throws if it is broken. */
export function namedPattern(text: string): LinePattern[] {
  try {
    return (['exact', 'padded', 'spaced'] as const).map((fit) => new LinePattern(text, fit));
  } catch (cause) {
    const reason = (cause as Error).message;
    throw new Error(`Lines cannot be read with the pattern "${text}": ${reason}.`, { cause });
  }
}

function tried(patterns: LinePattern[], sample: string[]): ChosenPatterns {
  const fits = (_: string, at: number): boolean =>
    patterns.some((pattern) => pattern.match(sample.slice(at, at + pattern.headLines).join('\n')));
  return { patterns, fitCount: sample.filter(fits).length };
}

/** Of the named patterns, the one with the most fields that fits the sample well. */
export function chooseNamed(texts: string[], sample: string[]): ChosenPatterns {
  const fieldsOf = ({ patterns }: ChosenPatterns): number => patterns[0]?.fieldCount ?? 0;
  const fitting = texts.map((text) => tried(namedPattern(text), sample));
  const exactCount = ({ patterns }: ChosenPatterns): number =>
    tried(patterns.slice(0, 1), sample).fitCount;
  // A bare `%m%n` fits every line, so it must not set the standard for the others.
  const most = Math.max(1, ...fitting.map((each) => (fieldsOf(each) > 1 ? each.fitCount : 0)));
  const good = fitting.filter(({ fitCount }) => fitCount >= most * ENOUGH_SHARE);
  good.sort((one, other) => fieldsOf(other) - fieldsOf(one) || exactCount(other) - exactCount(one));
  return good[0] ?? NONE;
}

interface Candidate extends Guess {
  votes: number;
}

/** `mostVotes` is about the number of lines that begin a record. */
function isBorneOut({ pattern, votes }: Candidate, mostVotes: number, sample: string[]): boolean {
  if (votes >= mostVotes * ENOUGH_SHARE) return true;
  if (votes < mostVotes * LEAST_SHARE || !MARK_BEFORE_MESSAGE.test(pattern)) return false;
  return tried([new LinePattern(pattern, 'padded')], sample).fitCount >= mostVotes * NEARLY_ALL;
}

function vote(sample: string[]): Candidate[] {
  const byPattern = new Map<string, Candidate>();
  for (const guess of sample.flatMap(guessPatterns)) {
    const votes = (byPattern.get(guess.pattern)?.votes ?? 0) + 1;
    byPattern.set(guess.pattern, { ...guess, votes });
  }
  const all = [...byPattern.values()];
  const unindented = sample.filter((line) => /^ ?\S/.test(line)).length;
  const likely = all.filter(({ hasDate, votes }) => hasDate || votes >= unindented * UNDATED_SHARE);
  const most = Math.max(...likely.map(({ votes }) => votes));
  return likely
    .filter((candidate) => isBorneOut(candidate, most, sample))
    .sort((one, other) => other.rank - one.rank || other.votes - one.votes);
}

/** The pattern, with a logger after the message if it has none before and most lines end in one. */
function withTail({ pattern, votes }: Candidate, sample: string[]): string {
  if (pattern.includes('%c')) return pattern;
  const tails = sample.flatMap((line) => (/^\S/.test(line) && guessTail(line)) || []);
  const alike = tails.filter((tail) => tail === tails[0]);
  const isUsual = alike.length > 1 && alike.length >= votes * ENOUGH_SHARE;
  return isUsual ? pattern.replace('%m', `%m${alike[0]}`) : pattern;
}

const dateFormatOf = (pattern: string): string | undefined => /%d\{(\S*)/.exec(pattern)?.[1];

/** The pattern that most lines of the sample point to. */
export function chooseByGuess(
  sample: string[],
  assume: (assumption: Assumption) => void,
): ChosenPatterns {
  const [best, second] = vote(sample);
  const known = tried(
    KNOWN_PATTERNS.map((text) => new LinePattern(text, 'exact')),
    sample,
  );
  if (known.fitCount && known.fitCount >= (best?.votes ?? 0)) {
    return { ...known, patterns: known.patterns.filter((each) => tried([each], sample).fitCount) };
  }
  if (!best) return NONE;
  const format = dateFormatOf(best.pattern);
  const isTied = second?.rank === best.rank && second.votes === best.votes;
  if (isTied && format !== dateFormatOf(second.pattern)) {
    const text = `Dates are read as ${format}, though ${dateFormatOf(second.pattern)} fits too. The pattern is "${best.pattern}".`;
    assume({ setting: 'pattern', text });
  }
  return tried([new LinePattern(withTail(best, sample), 'padded')], sample);
}
