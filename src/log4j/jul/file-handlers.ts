import { patternNames } from '../../appenders/policies/pattern-names.js';
import { timeTrigger } from '../../appenders/policies/time-trigger.js';
import type { PartialPlan } from '../plan.js';
import type { Settings } from '../settings.js';
import { storeName } from '../store-name.js';

/** In the patterns of `patternNames`. There is only one process, so its unique number is 0. */
const FIELDS: Record<string, string> = { '%g': '%i', '%u': '0', '%h': '/', '%t': '/' };

const literally = (text: string): string => text.replaceAll('%', '%%');

function flagOf(settings: Settings, name: string): boolean | undefined {
  const word = settings.word(name);
  return word === '1' || word === '0' ? word === '1' : settings.flag(name);
}

function pathOf(pattern: string): string {
  const pieces = pattern.match(/%[guht%]?|[^%]+/gi) ?? [];
  // The home and the temporary folder replace what stands before them.
  const start = pieces.findLastIndex((piece) => /^%[ht]$/i.test(piece));
  return pieces
    .slice(Math.max(start, 0))
    .map((piece) => (piece.startsWith('%') ? (FIELDS[piece.toLowerCase()] ?? '%%') : piece))
    .join('');
}

/** java.util.logging writes to generation 0, and rolls at start-up unless it appends. */
export function fileHandler(settings: Settings): PartialPlan {
  settings.accept('maxLocks');
  const count = Math.max(settings.integer('count') ?? 1, 1);
  const limit = Math.max(settings.size('limit') ?? 0, 0);
  const path = pathOf(settings.word('pattern') ?? 'java%u.log');
  const hasGeneration = path.replaceAll('%%', '').includes('%i');
  const pattern = storeName(hasGeneration ? path : `${path}.%i`);
  const active = hasGeneration || count > 1 ? pattern : storeName(path);
  return {
    file: active.replace(/%[i%]/g, (field) => (field === '%i' ? '0' : '%')),
    naming: patternNames(pattern, { maxBackups: count - 1 }),
    trigger: limit ? { rules: { maxFileSize: limit } } : undefined,
    append: true,
    rollAtStart: !flagOf(settings, 'append'),
  };
}

/** Tomcat's handler writes a file for each day, such as `logs/catalina.2026-01-05.log`. */
export function tomcatFileHandler(settings: Settings): PartialPlan {
  const directory = settings.word('directory') ?? 'logs';
  const prefix = `${directory}/${settings.text('prefix')?.trim() ?? 'juli.'}`;
  const suffix = settings.text('suffix')?.trim() ?? '.log';
  const maxDays = settings.integer('maxDays') ?? 0;
  if (flagOf(settings, 'rotatable') === false) {
    return { file: storeName(prefix + suffix.replace(/^\./, prefix.endsWith('.') ? '' : '.')) };
  }
  const file = storeName(`${literally(prefix)}%d{yyyy-MM-dd}${literally(suffix)}`);
  const maxBackups = maxDays > 0 ? maxDays : Infinity;
  return {
    file,
    naming: patternNames(file, { maxBackups, activeFile: 'dated' }),
    trigger: timeTrigger(),
  };
}
