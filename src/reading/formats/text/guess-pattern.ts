// Proposes the conversion patterns that could have written a line, from the shapes of its parts.
import { guessDate } from '../guess-date.js';
import { LEVEL_WORDS } from '../level-reader.js';

const MAX_HEAD_CHARS = 500;
const MAX_FIELDS = 10;
/** Tomcat has parts such as `[localhost]` in its loggers' names, which Spring Boot shortens to `[`. */
const SEGMENT = String.raw`(?:[A-Za-z_$][\w$]*|\[(?:[\w/-]*\])?)`;
const DOTTED = String.raw`[A-Za-z_$][\w$]*(?:(?:\.|::)${SEGMENT})+`;
const NAME = String.raw`[\p{L}_$][\p{L}\d_$./-]*`;
const LEVEL = new RegExp(`^(?:${LEVEL_WORDS.join('|')})(?![\\w.-])`, 'i');
const GAP = /^\t|^ *(?:\||(?:[-–—]{1,3}|:|;)(?= |$))? */;
const CLOSING_GAP = /^ *\](?::| -)? */;
const SEPARATOR = /^ *(?:\||(?:[-–—]{1,3}|:) )/;
const LOGGER_IN_COLUMN = new RegExp(String.raw`^ *\| *${DOTTED} *\|`);
const LOGGER_AT_END = new RegExp(String.raw` [([]${DOTTED}(?::\d+)?[)\]]$`);
const CUSTOM_LEVEL = new RegExp(String.raw`^[A-Z]{3,12} +(?:\[[^\]]*\] )?${DOTTED}:? `);
const BRACKETS = /^(?:\[((?:[^[\]]|\[[^[\]]*\])*)\]|\(([^()]*)\))/;
const CONTEXT = /^$|[=,]|[\da-f]{16}|^[\da-f]{8}-/;

/** The shapes in which a logger or a place in the code is written. */
const PLACES = Object.entries({
  '%l': String.raw`${DOTTED}\([\w$.]+:\d+\)`,
  '%F:%L': String.raw`[\w$-]+\.(?:java|kt|scala|groovy|py|go|[jt]s):\d+`,
  '%c:%L': String.raw`${NAME}:\d+`,
  '%c#%M:%L': String.raw`${NAME}#[\w$]+:\d+`,
  '%c(%L)': String.raw`${NAME}\(\d+\)`,
  '%c': DOTTED,
}).map(([spec, source]) => ({ spec, shape: new RegExp(`^${source}(?=$|[ \\t|\\]]|: )`, 'u') }));
const BARE_NAME = new RegExp(`^${NAME}`, 'u');

/** A pattern that fits a line. */
export interface Guess {
  pattern: string;
  /** The more a pattern explains of a line, the higher. */
  rank: number;
  hasDate: boolean;
  hasLevel: boolean;
}

/** One part of a line. Of a date there may be several readings. */
interface Part {
  length: number;
  specs: string[];
}

const part = (length: number, ...specs: string[]): Part => ({ length, specs });

function dateOrLevel(text: string, seen: string): Part | undefined {
  const date = !seen.includes('%d') && guessDate(text);
  if (date) return part(date.length, ...date.formats.map((format) => `%d{${format}}`));
  const level = !/%5?p\b/.test(seen) && LEVEL.exec(text);
  return level ? part(level[0].length, seen ? '%p' : '%5p') : undefined;
}

function place(text: string, seen: string): Part | undefined {
  for (const { spec, shape } of PLACES) {
    const found = !seen.includes(spec.slice(0, 2)) && shape.exec(text);
    if (found) return part(found[0].length, spec);
  }
  return undefined;
}

function bracketed(text: string, seen: string): Part | undefined {
  const [whole, square, round] = BRACKETS.exec(text) ?? [];
  if (!whole) return;
  const inside = (square ?? round ?? '').trim();
  const known = dateOrLevel(inside, seen || ' ') ?? place(inside, seen);
  // Spring Boot names the application before the thread, which it pads to 15 characters.
  const isApplication = seen.endsWith('--- ') && /^ ?\[.{15}\]/.test(text.slice(whole.length));
  const isThread = !seen.includes('%t') && !CONTEXT.test(inside);
  const other = isApplication ? '%X{application}' : isThread ? '%t' : '%x';
  const specs = known?.length === inside.length ? known.specs : [other];
  return part(whole.length, ...specs.map((spec) => whole.charAt(0) + spec + whole.slice(-1)));
}

function word(text: string, seen: string): Part | undefined {
  const hasLevel = /%5?p\b/.test(seen);
  const [digits] = /^\d+(?= )/.exec(text) ?? [];
  if (digits && !seen) return part(digits.length, '%r');
  if (digits && (!hasLevel || text.startsWith(' ---', digits.length))) {
    return part(digits.length, '%pid');
  }
  const [name] = (seen && BARE_NAME.exec(text)) || [];
  if (name && !seen.includes('%c') && SEPARATOR.test(text.slice(name.length))) {
    const isThread = !seen.includes('%t') && LOGGER_IN_COLUMN.test(text.slice(name.length));
    return part(name.length, isThread ? '%t' : '%c');
  }
  if (name && !hasLevel && CUSTOM_LEVEL.test(text)) return part(name.length, '%p');
  if (name && !hasLevel && !seen.includes('%t')) return part(name.length, '%t');
  const [context] = (seen.endsWith('%c ') && /^[^\s-]\S*(?: \S+){0,2}?(?= - )/.exec(text)) || [];
  return context ? part(context.length, '%x') : undefined;
}

/** Whether the line begins with a date and a level inside one pair of brackets. */
function opensWithSharedBracket(line: string): boolean {
  const date = line.startsWith('[') ? guessDate(line.slice(1)) : undefined;
  return !!date && LEVEL.test(line.slice(1 + date.length).trimStart());
}

/** The fields of a logger that follows the message, as in Kafka's `started (kafka.server.Broker)`. */
export function guessTail(line: string): string | undefined {
  const [tail] = LOGGER_AT_END.exec(line.slice(-MAX_HEAD_CHARS)) ?? [];
  if (!tail) return undefined;
  const fields = /:\d+.$/.test(tail) ? '%c:%L' : '%c';
  return tail.slice(0, 2) + fields + tail.slice(-1);
}

/** The patterns that fit a line, from the one that takes the least of it for fields to the most. */
export function guessPatterns(line: string): Guess[] {
  const guesses: Guess[] = [];
  // A level that is padded on the left may begin a line. Deeper indentation is a continuation's.
  let rest = line.slice(0, MAX_HEAD_CHARS).replace(/^ (?=[A-Z]{4} )/, '');
  let heads = [''];
  // As in Serilog's `[09:30:00 INF]`. The bracket is then text, and its end a part of a gap.
  let isInBracket = opensWithSharedBracket(rest);
  if (isInBracket) {
    heads = ['['];
    rest = rest.slice(1);
  }
  let rank = 0;
  let lastSeparator = '';
  for (let count = 0; count < MAX_FIELDS; count++) {
    const [seen = ''] = heads;
    const next =
      dateOrLevel(rest, seen) ?? bracketed(rest, seen) ?? place(rest, seen) ?? word(rest, seen);
    if (!next) break;
    rest = rest.slice(next.length);
    const [gap = ''] = (isInBracket && CLOSING_GAP.exec(rest)) || GAP.exec(rest) || [];
    rest = rest.slice(gap.length);
    if (gap.includes(']')) isInBracket = false;
    const [spec = ''] = next.specs;
    const separator = gap.replace(']', '').trim();
    if (!gap && rest && !/[\])]$/.test(spec) && !rest.startsWith('[')) break;
    // After the level, a separator leads to the message, unless all fields are set apart by it.
    if (lastSeparator && lastSeparator !== '---' && separator !== lastSeparator) break;

    const literal = (rest ? gap : `${gap} `).replace(/ +/g, ' ');
    const filled = heads.flatMap((head) => next.specs.map((each) => head + each));
    heads = filled.map((head) => head + literal);
    rank += (spec.includes('%c') ? 3 : 2) + (separator ? 0.5 : 0);
    const hasDate = /%d/.test(seen + spec);
    const hasLevel = /%5?p\b/.test(seen + spec);
    if (hasLevel) lastSeparator = separator;
    const isBare = !hasLevel && /^%(t|pid)/.test(spec);
    if (!(hasDate || hasLevel) || isBare || isInBracket) continue;
    const guessOf = (head: string): Guess => ({ pattern: `${head}%m%n`, rank, hasDate, hasLevel });
    // Lines that differ in what follows the level must still agree on the level.
    if (spec === '%p' && separator && gap.startsWith(' ')) {
      guesses.push(...filled.map((head) => ({ ...guessOf(`${head} `), rank: rank - 0.5 })));
    }
    guesses.push(...heads.map(guessOf));
  }
  return guesses;
}
