import { attempt } from '../../platform/attempt.js';

/** A source map may be this large. */
export const MAX_MAP_BYTES = 128 * 1024 * 1024;

/** The tools that write these comments put them at a script's end. */
const SCRIPT_TAIL_CHARS = 2000;

/** What tells which script a source map belongs to. It is plain JSON, so it can be stored and sent. */
export interface MapIdentity {
  /** The map's path inside the build's folder, such as `cart/index.js.map`. */
  path: string;
  /** The paths inside the build's folder that its script may have, such as `cart/index.js`. */
  scripts: string[];
  /** In lower case, without hyphens. */
  debugId?: string;
}

/** The parts of a path, with `.` and `..` worked out. */
export function segmentsOf(path: string): string[] {
  const segments: string[] = [];
  for (const segment of path.split(/[/\\]/)) {
    if (segment === '..') segments.pop();
    else if (segment && segment !== '.') segments.push(segment);
  }
  return segments;
}

/** A debug id in the form that is compared. Tools differ in letter case and hyphens. */
export function normalDebugId(id: unknown): string | undefined {
  return typeof id === 'string' && id ? id.toLowerCase().replaceAll('-', '') : undefined;
}

/** Whether a file's name is that of a source map. */
export function isMapPath(path: string): boolean {
  return /\.map(\.json)?$/i.test(path);
}

/** Parses a source map. Throws, in words for the user, if the text is none. */
export function parseMap(path: string, text: string): Record<string, unknown> {
  const damaged = `${path} is not a source map, or is damaged.`;
  let map: Record<string, unknown> | null;
  try {
    // A map may start with a line that keeps it from being run as a script.
    map = JSON.parse(text.replace(/^\uFEFF?(\)\]\}'.*)?/, '')) as typeof map;
  } catch (cause) {
    throw new Error(damaged, { cause });
  }
  const isPlain = typeof map?.mappings === 'string' && Array.isArray(map.sources);
  if (map && (isPlain || Array.isArray(map.sections))) return map;
  throw new Error(damaged);
}

/** The identity of a map that `parseMap` has read. `path` is its place inside the build's folder. */
export function identifyMap(path: string, map: Record<string, unknown>): MapIdentity {
  const own = segmentsOf(path.replace(/\.map(\.json)?$/i, ''));
  const named = typeof map.file === 'string' ? segmentsOf(map.file.replace(/\?.*/s, '')) : [];
  // webpack's `file` holds the folders that a map loses when it is picked by hand.
  const declared = named.length > 1 ? named : [...own.slice(0, -1), ...named];
  const [ownPath, declaredPath] = [own.join('/'), declared.join('/')];
  const scripts = new Set<string>();
  if (!declaredPath.endsWith(`/${ownPath}`)) scripts.add(ownPath);
  if (named.length && !ownPath.endsWith(`/${declaredPath}`)) scripts.add(declaredPath);
  return {
    path: segmentsOf(path).join('/'),
    scripts: [...scripts],
    debugId: normalDebugId(map.debugId ?? map.debug_id),
  };
}

/**
 * Ties a built script to its map among `maps`, by the `debugId` or `sourceMappingURL` comment at its
 * end. That finds maps which have another name, or lie in another folder, than their script.
 */
export function linkScript(maps: readonly MapIdentity[], path: string, text: string): void {
  const tail = text.slice(-SCRIPT_TAIL_CHARS);
  const debugId = normalDebugId(/\/\/# debugId=([\w-]+)/.exec(tail)?.[1]);
  const mapUrl = /\/\/[#@] sourceMappingURL=([^\s?]+)/.exec(tail)?.[1] ?? '';
  const decoded = attempt(() => decodeURIComponent(mapUrl)) ?? mapUrl;
  const mapPath = segmentsOf(`${path}/../${decoded}`).join('/');
  const map =
    maps.find((each) => debugId !== undefined && each.debugId === debugId) ??
    maps.find((each) => each.path === mapPath);
  const script = segmentsOf(path).join('/');
  if (map && !map.scripts.includes(script)) map.scripts.push(script);
}
