import { checkCount, checkKeys, checkType, invalid } from '../../options/check.js';
import { asLimit } from '../../rolling/as-limit.js';
import { checkFileName } from '../../options/check-file-name.js';
import type { RollingRules } from '../../rolling/contract.js';

/** How archives are numbered and how many are kept. The oldest go first. */
export interface CountOptions {
  /** The most archives in all. `Infinity` keeps all. The default is 5, unless another cap is set. */
  maxBackups?: number;
  /** The lowest number. The default is 1. */
  firstIndex?: number;
  /** The newest archive has the highest number, not the lowest. */
  countUp?: boolean;
}

/** The same for archives with a date in their names. */
export interface DatedCountOptions extends CountOptions {
  /** The most archives with the same date. */
  maxBackupsPerPeriod?: number;
  /** The most dates that have archives. */
  maxPeriods?: number;
  /** With `'dated'`, the active file has its archive's name from the start. */
  activeFile?: 'fixed' | 'dated';
}

/** Where the date or number goes. */
export interface PlaceOptions {
  /** `app.1.log` in place of `app.log.1`. */
  beforeExtension?: boolean;
  /** Archives go to this folder in place of the active file's. */
  folder?: string;
  /** Compresses archives, and adds this extension. */
  compress?: 'gz' | 'zip';
}

export const COUNT_KEYS = 'maxBackups firstIndex countUp';
export const DATED_KEYS = 'maxBackupsPerPeriod maxPeriods activeFile';
export const PLACE_KEYS = 'beforeExtension folder compress';

/** Checks a naming policy's options, which are `keys`, and gives the rules for counting. */
export function countRules(
  name: string,
  options: DatedCountOptions & PlaceOptions,
  keys: string,
): Partial<RollingRules> {
  checkKeys(name, options, keys);
  const { maxBackupsPerPeriod, maxPeriods, firstIndex, countUp, activeFile = 'fixed' } = options;
  const { maxBackups = (maxBackupsPerPeriod ?? maxPeriods) === undefined ? 5 : Infinity } = options;
  for (const [option, count] of Object.entries({ maxBackups, maxBackupsPerPeriod, maxPeriods })) {
    checkCount(option, count);
  }
  checkCount('firstIndex', firstIndex === Infinity ? NaN : firstIndex);
  checkType('countUp', countUp, 'boolean');
  checkType('beforeExtension', options.beforeExtension, 'boolean');
  if (!/^(fixed|dated)$/.test(activeFile)) invalid('activeFile', activeFile, '"fixed" or "dated"');
  const { folder, compress = 'gz' } = options;
  if (folder !== undefined) checkFileName('folder', folder);
  if (!/^(gz|zip)$/.test(compress)) invalid('compress', compress, '"gz" or "zip"');
  return {
    maxBackups: asLimit(maxBackups),
    maxBackupsPerPeriod: asLimit(maxBackupsPerPeriod),
    maxPeriods: asLimit(maxPeriods),
    firstIndex,
    countUp,
    datedActiveFile: activeFile === 'dated',
  };
}

/** The file name pattern that puts `insert` into the file's name. */
export function placedPattern(file: string, insert: string, options: PlaceOptions): string {
  const { beforeExtension, folder, compress } = options;
  const path = folder ? `${folder.replace(/\/$/, '')}/${file.replace(/^.*\//, '')}` : file;
  const name = path.replaceAll('%', '%%');
  // A dot that begins a name, as in `.log`, starts no extension.
  const [, extension = ''] = (beforeExtension && /[^/](\.[^./]*)$/.exec(name)) || [];
  const extensionAt = name.length - extension.length;
  return (
    name.slice(0, extensionAt) + insert + name.slice(extensionAt) + (compress ? `.${compress}` : '')
  );
}
