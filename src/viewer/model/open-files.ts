import { plural, reasonOf } from '../dom/format.js';
import { joinedSource } from '../sources/joined-source.js';
import type { PickedFile } from '../sources/picked-files.js';
import { isSourceMap } from './map-library.js';
import type { Opening } from './screen.js';
import type { Viewer } from './viewer.js';

/** Takes the source maps among the files, and returns what may be logs. */
async function takeMaps(viewer: Viewer, files: PickedFile[]): Promise<PickedFile[]> {
  const others: PickedFile[] = [];
  const loaded: string[] = [];
  let fault = '';
  for (const file of files) {
    try {
      if (await isSourceMap(file)) {
        await viewer.maps.add(file);
        loaded.push(file.path);
      } else others.push(file);
    } catch (error) {
      fault = reasonOf(error);
    }
  }
  const what = loaded.length > 1 ? plural(loaded.length, 'source map') : loaded[0];
  if (fault || what) viewer.tell(fault || `Loaded ${what}.`);
  // A folder with maps is a build, whose scripts and pages are no logs.
  const isLog = ({ isFound, path }: PickedFile): boolean =>
    !isFound || /\.(log|ndjson|jsonl|zip)\b/i.test(path);
  return loaded.length ? others.filter(isLog) : others;
}

/** Takes source maps, and shows logs in place of what is shown or beside it. */
export async function openFiles(
  viewer: Viewer,
  given: PickedFile[],
  opening: Opening,
): Promise<void> {
  if (!given.length) return viewer.tell('There is no file in that.');
  const logs = await takeMaps(viewer, given);
  if (!logs.length) return;
  // A page that only shows its own store never loads the reader of other formats.
  const { fileSource } = await import('../sources/file-source.js');
  if (opening === 'instead') {
    viewer.opened = { files: logs, isBesideHome: false };
    return viewer.show(fileSource(logs));
  }
  const { files: before = [], isBesideHome = true } = viewer.opened ?? {};
  const files = [...before.filter(({ path }) => !logs.some((log) => log.path === path)), ...logs];
  viewer.opened = { files, isBesideHome };
  const source = isBesideHome
    ? joinedSource(viewer.home, fileSource(files, { isBeside: true }))
    : fileSource(files);
  viewer.set({ tab: 'records' });
  viewer.reload({ source });
}
