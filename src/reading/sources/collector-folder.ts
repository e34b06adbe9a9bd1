import { isCollectorFile } from '../files/rolled-names.js';

/** What a collector keeps beside its records. Those of the uploaded reports are in its files too. */
const OTHER_FOLDERS = ['.logspool', 'browsers', 'maps', 'uploads'];

/** Of the paths of files and folders, those that belong to a collector and are not its records. */
export function collectorExtras(paths: string[]): (path: string) => boolean {
  const slashed = (path: string): string => path.replaceAll('\\', '/');
  const folders = new Set(
    paths.filter(isCollectorFile).map((path) => slashed(path).replace(/[^/]*$/, '')),
  );
  const starts = [...folders].flatMap((folder) => OTHER_FOLDERS.map((name) => `${folder}${name}/`));
  return (path) => starts.some((start) => `${slashed(path)}/`.startsWith(start));
}
