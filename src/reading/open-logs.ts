import { attempt } from '../platform/attempt.js';
import type { Pieces } from './files/bytes.js';
import { isText } from './files/is-text.js';
import { BadFile, checkSize, NOT_TEXT } from './files/limits.js';
import { choicesOf } from './formats/choices.js';
import { namedPattern } from './formats/text/choose-patterns.js';
import type { Fields } from './json-values.js';
import type { Batch, LogFile, Logs, Settings, SourceInfo } from './logs.js';
import { findSources, type FoundSource } from './sources/find-sources.js';
import { mergeByTime } from './sources/merge.js';
import type { Part } from './sources/read-file.js';
import { type OpenSource, readSource, type SharedContext } from './sources/read-source.js';
import { Diagnostics } from './sources/diagnostics.js';

/** What is known of a source before it is read. */
export type SourceName = Pick<SourceInfo, 'name' | 'files'>;

/** The options of `openLogs`. */
export interface OpenOptions {
  /** The user's choices, or a function that makes them once the sources are known. */
  settings?: Settings | ((sources: SourceName[]) => Settings);
  /** Patterns from a logging configuration. A text log that fits none of them has its own guessed. */
  patterns?: string[];
  /** More unpacked bytes than this are refused. By default there is no limit. */
  limitBytes?: number;
  /** Records below this rank may be left out, which spares parsing them. */
  leastLevel?: number;
  /** Whether several sources are merged by time, as by default, or read one after another. */
  merge?: boolean;
}

function open({ name, files, meta }: FoundSource, all: Settings): OpenSource {
  const own = Object.entries((Object.hasOwn(all, name) && all[name]) || {});
  const settings = { ...all['*'], ...Object.fromEntries(own.filter(([, text]) => text)) };
  const choices = choicesOf(settings);
  choices.patterns.forEach(namedPattern);
  const names = files.map((file) => file.name);
  return {
    files,
    choices,
    info: { name, files: names, format: '', settings, assumptions: [], meta },
  };
}

/** Only now is the encoding known, which decides whether a file that the user named is text. */
function withoutBinaries(source: OpenSource, diagnostics: Diagnostics): OpenSource[] {
  const files = source.files.filter(({ name, head }) => {
    if (isText(head, source.choices.encoding)) return true;
    diagnostics.fail(name, new BadFile(NOT_TEXT));
    return false;
  });
  return files.length ? [{ ...source, files }] : [];
}

async function* marked(parts: AsyncIterable<Part>, source: string): AsyncGenerator<Part> {
  for await (const part of parts) {
    for (const record of part.records) record.source = source;
    yield { ...part, lines: [] };
  }
}

async function* inTurn(sources: AsyncIterable<Part>[]): AsyncGenerator<Part> {
  for (const parts of sources) yield* parts;
}

/** Throws if nothing was read, and a fault or the lack of any log explains that. */
function checkFound(diagnostics: Diagnostics, given: LogFile[]): void {
  if (diagnostics.firstError) throw new Error(diagnostics.firstError);
  if (!diagnostics.skipped.length) return;
  const [only] = given;
  const subject = only && given.length === 1 && !only.isFound ? only.name : 'What was chosen';
  throw new Error(
    `${subject} is not a logspool export, and holds no logs. ${diagnostics.notes.join(' ')}`,
  );
}

/**
 * Opens logs of any known format, however they are packed, as one timeline. Whatever can be read of
 * a damaged file is read. Throws, in words for the user, if nothing can be.
 */
export async function openLogs(given: LogFile[], options: OpenOptions = {}): Promise<Logs> {
  const { limitBytes = Infinity, leastLevel = -Infinity, merge = true, settings = {} } = options;
  const diagnostics = new Diagnostics();
  const found = await findSources(given, limitBytes, diagnostics);
  if (!found.sources.length) checkFound(diagnostics, given);

  const names = found.sources.map(({ name, files }) => ({
    name,
    files: files.map((file) => file.name),
  }));
  const chosen = typeof settings === 'function' ? settings(names) : settings;
  const sources = found.sources.flatMap((source) =>
    withoutBinaries(open(source, chosen), diagnostics),
  );
  if (!sources.length) checkFound(diagnostics, given);
  const isMerged = merge && sources.length > 1;
  const files = sources.flatMap((source) => source.files);
  const totalBytes = files.reduce((sum, { size = Infinity }) => sum + size, 0);
  let readBytes = 0;

  const shared: SharedContext = {
    diagnostics,
    leastLevel,
    isMerged,
    offered: [...(options.patterns ?? []), ...found.patterns].filter((pattern) =>
      attempt(() => namedPattern(pattern)),
    ),
    async *counted(bytes: Pieces): Pieces {
      for await (const piece of bytes) {
        readBytes += piece.length;
        checkSize(readBytes, limitBytes);
        yield piece;
      }
    },
  };

  async function* batches(): AsyncGenerator<Batch> {
    const each = sources.map((source) =>
      isMerged ? marked(readSource(source, shared), source.info.name) : readSource(source, shared),
    );
    for await (const part of isMerged ? mergeByTime(each) : inTurn(each)) {
      yield { ...part, progress: Math.min(1, readBytes / totalBytes || 0) };
    }
    if (!sources.some(({ info }) => info.format)) checkFound(diagnostics, given);
  }

  const { warnings, notes } = diagnostics;
  return {
    sources: sources.map(({ info }) => info),
    warnings,
    notes,
    size: totalBytes,
    isMerged,
    batches: batches(),
  };
}

/** An export's description of itself, unless there are several, of which none speaks for all. */
export function metaOf({ sources }: Logs): Fields | undefined {
  const metas = sources.map(({ meta }) => meta).filter(Boolean);
  return metas.length === 1 ? metas[0] : undefined;
}
