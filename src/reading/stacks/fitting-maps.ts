import { attempt } from '../../platform/attempt.js';
import { type MapIdentity, normalDebugId, segmentsOf } from './map-identity.js';

/** Folders that builds are written to, and that the served URL doesn't repeat. */
const OUTPUT_FOLDER =
  /^(dist|build|out|output|public|www|wwwroot|browser|client|(source-?)?maps|\.(next|nuxt|output))$/i;

/** The path of a script's URL, with `%5Bid%5D` read as `[id]`. */
function urlSegments(url: string): string[] {
  const path = url.replace(/[?#].*/s, '').replace(/^[a-z][\w+.-]*:\/\/[^/]*/i, '');
  return segmentsOf(path).map((segment) => attempt(() => decodeURIComponent(segment)) ?? segment);
}

/** Whether a file's name holds a hash of its content, and so is no other script's name. */
function isHashed(name: string): boolean {
  const words = name.split(/[.-]/).slice(0, -1);
  return words.some((word) => word.length >= 8 && /\d[a-z]|[A-Z]\w*[A-Z]\w*[A-Z]/.test(word));
}

/** Whether the script at `url` is named by a hash of its content. */
export const hasHashedName = (url: string): boolean => isHashed(urlSegments(url).at(-1) ?? '');

/** How many of its last segments a script's path shares with a URL, or 0 if it is another file. */
function fit(script: string[], url: string[]): number {
  let shared = 0;
  while (shared < script.length && script.at(-1 - shared) === url.at(-1 - shared)) shared++;
  const firstToDiffer = script.at(-1 - shared);
  const isSameFile =
    firstToDiffer === undefined || OUTPUT_FOLDER.test(firstToDiffer) || isHashed(url.at(-1) ?? '');
  return isSameFile ? shared : 0;
}

/**
 * The maps that best fit the script at `url`: those with its debug id, or else those whose script's
 * path ends the URL. `admin/index.js` never fits `/cart/index.js`. More than one means a tie.
 */
export function fittingMaps<Identity extends MapIdentity>(
  maps: readonly Identity[],
  url: string,
  scriptDebugId?: unknown,
): Identity[] {
  const debugId = normalDebugId(scriptDebugId);
  const identified = maps.filter((map) => debugId !== undefined && map.debugId === debugId);
  if (identified.length) return identified;

  const segments = urlSegments(url);
  const scored = maps
    // A map with another debug id comes from another build, whatever its name.
    .filter((map) => debugId === undefined || map.debugId === undefined)
    .map((map) => {
      const fits = map.scripts.map((script) => fit(script.split('/'), segments));
      return { map, score: Math.max(0, ...fits) };
    });
  const best = scored.reduce((highest, { score }) => Math.max(highest, score), 1);
  return scored.filter(({ score }) => score === best).map(({ map }) => map);
}

/** The folder that a script's URL names last, such as `cart` in `/cart/index.js`. */
export function folderOf(url: string): string | undefined {
  return urlSegments(url).at(-2);
}
