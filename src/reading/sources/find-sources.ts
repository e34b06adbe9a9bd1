import { isText } from '../files/is-text.js';
import { BadFile, checkSize, MAX_FILES, type TooLarge } from '../files/limits.js';
import { readText } from '../files/lines.js';
import { byAge, rolledName } from '../files/rolled-names.js';
import { type PlainFile, unpack } from '../files/unpack.js';
import { isConfigName, MAX_CONFIG_BYTES, patternsIn } from '../formats/text/config-patterns.js';
import { xmlLayoutOf } from '../formats/xml/xml-layouts.js';
import { asText, type Fields, parseObject } from '../json-values.js';
import type { LogFile } from '../logs.js';
import { collectorExtras } from './collector-folder.js';
import type { Diagnostics } from './diagnostics.js';

/** The newest format of export that this release reads. */
const FORMAT_VERSION = 1;
const RECORDS_NAME = 'records.ndjson';
const META_NAME = 'meta.json';
/** The other files of an export say nothing that its records don't. */
const EXPORT_NAMES = [META_NAME, 'session.log', 'report.html'];
const MAX_META_BYTES = 16 * 1024 * 1024;
const NO_LOG = /\.([cm]?[jt]sx?|css|map|html?|md|svg|ya?ml|properties|java|py|sh|lock|pid|lck)$/i;

/** One log, before it is read. */
export interface FoundSource {
  name: string;
  /** Oldest first. */
  files: PlainFile[];
  meta?: Fields;
}

/** What a user's files hold. */
export interface Found {
  sources: FoundSource[];
  /** From the logging configurations among them. */
  patterns: string[];
}

const folderOf = (path: string): string => path.replace(/[^/\\]*$/, '');
const nameOf = (path: string): string => path.slice(folderOf(path).length);

function countEach(names: string[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const name of names) counts.set(name, (counts.get(name) ?? 0) + 1);
  return counts;
}

/** For each path the shortest ending that no other has. Paths that are the same are numbered. */
function shortNames(paths: string[]): string[] {
  const MAX_PARTS = 8;
  const endings = (parts: number): string[] =>
    paths.map((path) => path.split(/[/\\]/).slice(-parts).join('/'));
  const names: (string | undefined)[] = paths.map(() => undefined);
  for (let parts = 1; parts <= MAX_PARTS; parts++) {
    const candidates = endings(parts);
    const counts = countEach(candidates);
    for (const [index, name] of candidates.entries()) {
      if (counts.get(name) === 1) names[index] ??= name;
    }
  }
  return endings(1).map((name, index) => names[index] ?? `${name} (${index + 1})`);
}

function withoutExtras<File extends LogFile>(files: File[]): File[] {
  const isExtra = collectorExtras(files.map(({ name }) => name));
  return files.filter(({ name, isFound }) => !isFound || !isExtra(name));
}

async function unpackAll(
  files: LogFile[],
  limitBytes: number,
  diagnostics: Diagnostics,
): Promise<PlainFile[]> {
  const plain: PlainFile[] = [];
  const onError = (file: LogFile, fault: BadFile): void =>
    diagnostics.fail(file.name.replace(/\/records\.ndjson$/, ''), fault);
  for (const file of files) {
    for await (const found of unpack(file, { limitBytes, onError })) {
      plain.push(found);
      if (plain.length > MAX_FILES) {
        throw new Error(`There are more files than the limit of ${MAX_FILES}. Choose fewer.`);
      }
    }
  }
  return plain;
}

async function readMeta(
  file: LogFile,
  exportName: string,
  diagnostics: Diagnostics,
): Promise<Fields | undefined> {
  const text = await readText(file.bytes(0, MAX_META_BYTES)).catch(() => '');
  const meta = parseObject(text.trim());
  if (!meta) {
    diagnostics.warn(exportName, `has a damaged ${META_NAME}, so its note and browser are unknown`);
  }
  const version = parseFloat(asText(meta?.formatVersion));
  if (!(version > FORMAT_VERSION)) return meta;
  throw new BadFile(
    `has format version ${version}, and this release reads up to ${FORMAT_VERSION}: update logspool, or open the report.html inside it`,
  );
}

function isConfig({ name, head }: PlainFile): boolean {
  return isConfigName(name) && !xmlLayoutOf(new TextDecoder().decode(head));
}

/** Says why a file is skipped, if it is. */
function isReadable(file: PlainFile, diagnostics: Diagnostics): boolean {
  const isEmpty = !file.head.length && !file.follow;
  const isNoLog = file.isFound && (NO_LOG.test(file.name) || !isText(file.head));
  if (isEmpty) diagnostics.note(file.name, 'is empty');
  else if (isNoLog) diagnostics.skip(file.name);
  return !isEmpty && !isNoLog;
}

function checkTotal(sources: FoundSource[], limitBytes: number, diagnostics: Diagnostics): void {
  const files = sources.flatMap((source) => source.files);
  try {
    checkSize(
      files.reduce((sum, { size = 0 }) => sum + size, 0),
      limitBytes,
    );
  } catch (error) {
    diagnostics.fail(
      sources.length > 1 ? 'What was chosen' : (sources[0]?.name ?? ''),
      error as TooLarge,
    );
  }
}

/** Unpacks the files, and sorts what they hold into exports, rolled sets and single logs. */
export async function findSources(
  given: LogFile[],
  limitBytes: number,
  diagnostics: Diagnostics,
): Promise<Found> {
  const unpacked = await unpackAll(withoutExtras(given), limitBytes, diagnostics);
  // A collector's folder may also lie inside an archive.
  const files = withoutExtras(unpacked);
  const byName = new Map(files.map((file) => [file.name, file]));
  const sources: FoundSource[] = [];
  const sets = new Map<string, FoundSource>();
  const patterns: string[] = [];

  for (const file of files) {
    const folder = folderOf(file.name);
    const name = nameOf(file.name);
    if (EXPORT_NAMES.includes(name) && byName.has(folder + RECORDS_NAME)) continue;
    if (isConfig(file)) {
      patterns.push(...patternsIn(await readText(file.bytes(0, MAX_CONFIG_BYTES))));
    } else if (name === RECORDS_NAME && (file.isFound || byName.has(folder + META_NAME))) {
      const exportName = folder.slice(0, -1) || name;
      const metaFile = byName.get(folder + META_NAME);
      try {
        const meta = metaFile && (await readMeta(metaFile, exportName, diagnostics));
        if (!file.head.length) diagnostics.note(exportName, 'holds no records');
        sources.push({ name: exportName, files: [{ ...file, name: exportName }], meta });
      } catch (error) {
        diagnostics.fail(exportName, error as BadFile);
      }
    } else if (isReadable(file, diagnostics)) {
      const { log } = rolledName(file.name);
      const set = sets.get(log);
      // A file that is named twice, or two of one name from different places, are no rolled set.
      if (set?.files.every((other) => other.name !== file.name)) {
        set.files.push(file);
        set.name = log;
      } else {
        const source = { name: file.name, files: [file] };
        sets.set(log, source);
        sources.push(source);
      }
    }
  }
  for (const { files } of sources)
    files.sort((one, other) => byAge(rolledName(one.name), rolledName(other.name)));
  checkTotal(sources, limitBytes, diagnostics);
  const names = shortNames(sources.map(({ name }) => name));
  return {
    sources: sources.map((source, index) => ({ ...source, name: names[index] ?? '' })),
    patterns,
  };
}
