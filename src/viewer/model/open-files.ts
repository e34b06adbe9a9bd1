import { isScriptPath } from '../../reading/stacks/read-build.js';
import type { Source } from '../../reading/view/source.js';
import { plural, reasonOf } from '../components/format.js';
import type * as FileSource from '../sources/file-source.js';
import { copied, isSameFile, type PickedFile } from '../sources/picked-files.js';
import { isSourceMap } from './given-maps.js';
import type { Viewer } from './viewer.js';

const PAGE_NAME = /\.(css|html?)$/i;
const LOG_NAME = /\.(log|ndjson|jsonl|zip)\b/i;

/** What given logs do: take the place of what is shown, or join it on the timeline. */
export type Opening = 'instead' | 'beside';

/** The files behind each source that the reader has given. */
const filesOf = new WeakMap<Source, PickedFile[]>();

/** A page that only shows its own store never loads the readers of other formats. */
const loadFileSource = (): Promise<typeof FileSource> => import('../sources/file-source.js');

/** Loads the readers side by side while the files are copied. Their users report a failure. */
function preloadReaders(files: PickedFile[]): void {
  const hasZip = files.some(({ path }) => path.endsWith('.zip'));
  void Promise.allSettled([loadFileSource(), hasZip && import('../../reading/files/zip.js')]);
}

async function sourceOf(files: PickedFile[]): Promise<Source> {
  const { fileSource } = await loadFileSource();
  const source = fileSource(files);
  filesOf.set(source, files);
  return source;
}

/** Takes the source maps and scripts among the files, and returns the logs to open. */
async function takeBuild(
  viewer: Viewer,
  files: PickedFile[],
  opening: Opening,
): Promise<PickedFile[]> {
  const areMaps = await Promise.all(files.map(isSourceMap));
  const maps = files.filter((_, n) => areMaps[n]);
  const scripts = files.filter(({ path }) => isScriptPath(path));
  const logs = files.filter(
    ({ isFound, path }, n) =>
      !areMaps[n] && !isScriptPath(path) && (isFound ? LOG_NAME.test(path) : !PAGE_NAME.test(path)),
  );
  const isBuild =
    maps.length > 0 ||
    (scripts.length > 0 && scripts.length >= logs.length) ||
    scripts.some(({ isFound }) => !isFound);
  if (!isBuild) return files;

  const outcome = await viewer.addMaps(maps, scripts);
  // A build's folder may hold a log or a zip by chance, which must not replace what is being read.
  const wouldReplace = opening === 'instead' && viewer.log.sources.chars > 0;
  const wanted = logs.filter(({ isFound }) => !isFound || !wouldReplace);
  const leftOut = logs.length - wanted.length;
  viewer.toast.show(
    outcome + (leftOut ? ` Left out ${plural(leftOut, 'log')} in that folder.` : ''),
  );
  return wanted;
}

/** Adds logs to the timeline. A file that is there already, grown or not, takes its own place. */
async function addLogs({ log: { sources } }: Viewer, files: PickedFile[]): Promise<void> {
  const fresh = new Set(files);
  async function latestOf(held: PickedFile): Promise<PickedFile> {
    for (const file of fresh) {
      if ((await isSameFile(held, file)) && fresh.delete(file)) return file;
    }
    return held;
  }
  for (const source of sources.all) {
    const held = filesOf.get(source) ?? [];
    const latest = await Promise.all(held.map(latestOf));
    const hasChanged = latest.some((file, n) => file !== held[n]);
    if (hasChanged) await sources.reread(source, await sourceOf(latest));
  }
  if (fresh.size) sources.add(await sourceOf([...fresh]));
}

/** Takes source maps, and shows logs in place of what is shown or beside it. */
export async function openFiles(
  viewer: Viewer,
  given: PickedFile[] | Promise<PickedFile[]>,
  opening: Opening,
): Promise<void> {
  try {
    const files = await given;
    if (!files.length) return viewer.toast.show('There is no file in that.');
    preloadReaders(files);
    const logs = await copied(await takeBuild(viewer, files, opening));
    if (!logs.length) return;
    if (opening === 'instead') return viewer.show(await sourceOf(logs));
    viewer.set({ tab: 'records' });
    await addLogs(viewer, logs);
  } catch (error) {
    viewer.toast.show(reasonOf(error));
  }
}
