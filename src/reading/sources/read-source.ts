import type { Pieces } from '../files/bytes.js';
import { rolledName } from '../files/rolled-names.js';
import type { Choices } from '../formats/choices.js';
import { isObject } from '../json-values.js';
import type { Assumption, LogFile, SourceInfo } from '../logs.js';
import type { FoundSource } from './find-sources.js';
import { oldestFirst } from './oldest-first.js';
import { type FileContext, type Part, readFile } from './read-file.js';
import { Diagnostics } from './diagnostics.js';

/** The start of a file is enough to find its first record in. */
const FIRST_RECORD_BYTES = 64 * 1024;
const POSITIONS_PER_FILE = 2 ** 32;
const TOO_MANY_TO_TURN = 'has its newest record first, and is too long to be put in order';

/** What the reading of all sources shares. */
export interface SharedContext extends Pick<FileContext, 'diagnostics' | 'offered' | 'leastLevel'> {
  isMerged: boolean;
  /** Passes a file's bytes through, to count them. */
  counted(bytes: Pieces): Pieces;
}

/** A source with what is known of it and what the user has chosen for it. */
export interface OpenSource extends Pick<FoundSource, 'files'> {
  info: SourceInfo;
  choices: Choices;
}

/** An export lists the ranks of its custom levels. The user's own come first. */
function withStatedRanks({ choices, info }: OpenSource): Choices {
  const stated = Object.entries(isObject(info.meta?.levels) ? info.meta.levels : {});
  const ranks = stated.filter((entry): entry is [string, number] => typeof entry[1] === 'number');
  return { ...choices, ranks: new Map([...ranks, ...choices.ranks]) };
}

function contextOf(file: LogFile, source: OpenSource, shared: SharedContext): FileContext {
  const { info } = source;
  return {
    ...shared,
    file,
    choices: withStatedRanks(source),
    assume(assumption: Assumption) {
      const at = info.assumptions.findIndex(({ setting }) => setting === assumption.setting);
      if (at < 0) info.assumptions.push(assumption);
      // The list of unknown levels grows, while the first day of a rolled set stays.
      else if (assumption.setting === 'levels') info.assumptions[at] = assumption;
    },
    describe: (description) => Object.assign(info, description),
  };
}

async function firstTime(context: FileContext): Promise<string | undefined> {
  const quiet = { ...context, leastLevel: -Infinity, assume() {}, describe() {} };
  const diagnostics = new Diagnostics();
  const bytes = context.file.bytes(0, FIRST_RECORD_BYTES);
  for await (const { records } of readFile(bytes, { ...quiet, diagnostics })) {
    const first = records.find(({ unparsed }) => !unparsed);
    if (first) return first.time;
  }
  return undefined;
}

/** Most loggers number archives from the newest, but Log4j 2 from the oldest: their records tell. */
async function inOrder(source: OpenSource, shared: SharedContext): Promise<LogFile[]> {
  const { files } = source;
  const numbered = files.filter(({ name }) => {
    const { countsUp, index } = rolledName(name);
    return !countsUp && index !== undefined;
  });
  const [first, last] = [numbered[0], numbered.at(-1)];
  if (!first || !last || first === last) return files;
  const oldest = await firstTime(contextOf(first, source, shared));
  const newest = await firstTime(contextOf(last, source, shared));
  if (!oldest || !newest || oldest <= newest) return files;
  return [...numbered.reverse(), ...files.filter((file) => !numbered.includes(file))];
}

/** Reads the files of one source, the oldest first, and follows the last if it can be followed. */
export async function* readSource(source: OpenSource, shared: SharedContext): AsyncGenerator<Part> {
  const { info, choices } = source;
  const files = await inOrder(source, shared);
  info.files = files.map(({ name }) => name);
  for (const file of files) {
    const context = contextOf(file, source, shared);
    const followed = file === files.at(-1) ? file.follow?.() : undefined;
    const parts = readFile(shared.counted(followed ?? file.bytes()), context);
    const ordered = oldestFirst(parts, {
      isFollowed: !!followed,
      // Services answer in JSON. Turning a few records round does no harm to a merge by time.
      isLikely: () => info.format === 'JSON' || (shared.isMerged && info.format !== 'logspool'),
      onTooMany: () => shared.diagnostics.warn(file.name, TOO_MANY_TO_TURN),
    });
    const start = source.files.findIndex((each) => each === file) * POSITIONS_PER_FILE;
    for await (const part of ordered) {
      yield start ? { ...part, positions: part.positions.map((line) => start + line) } : part;
    }
  }
  const isText = info.format.endsWith('text');
  if (isText && choices.patterns.length && !choices.patterns.includes(info.pattern ?? '')) {
    const instead = info.pattern ? `read with "${info.pattern}"` : 'shown as text';
    shared.diagnostics.warn(info.name, `does not fit the given pattern, and was ${instead}`);
  }
}
