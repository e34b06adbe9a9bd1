// Reads the lines of a stack, and tells the app's own frames from the rest.
import { scopesOf } from './source-code.js';
import type { OriginalPlace } from './source-map.js';
import { type Frame, isExtensionUrl, parseFrame } from './stack-frames.js';

/** Packages, a bundler's own modules, and logspool where it is linked rather than installed. */
const LIBRARY_SOURCE = /(^|\/)(node_modules\/|\0|webpack\/(bootstrap|runtime)|dist\/capture\/)/;
/** What an address gives away when there is no map. */
const LIBRARY_URLS = [
  /\/node_modules\/|\/logspool(@[^/]*)?\/dist\/|\/dist\/(cdn\/)?capture\b/,
  /\/(chunk-)?(vendors?|polyfills?|framework)([.~-][^/]*)?\.m?js/,
  /^https:\/\/(unpkg\.com|esm\.sh|cdn\.jsdelivr\.net|cdnjs\.cloudflare\.com)\//,
];
/** Code of the browser, of `eval` or of the console, which has no file. */
const NO_FILE = /^(<anonymous>|\[?native|self-hosted|eval at |node:|$)/;

/** Whatever knows where frames were before bundling. */
export interface Resolver {
  /** `debugId` is that of the frame's script, where the record tells it. */
  resolve(frame: Frame, debugId?: unknown): OriginalPlace | undefined;
}

/** A line of a stack, with the place that it names and where that was before bundling. */
export interface StackLine {
  text: string;
  frame?: Frame;
  place?: OriginalPlace;
  /** The function's name: the original one for a resolved frame, which may be unknown. */
  name: string;
  /** It is a frame of the app, and not of a library, logspool, an extension or the browser. */
  own: boolean;
}

/** A script's debug id, from an error's `debugIds`: an object from script URL to id. */
export function debugIdOf(debugIds: unknown, url: string): unknown {
  return (debugIds as Record<string, unknown> | null | undefined)?.[url];
}

const originOf = (url: string): string | undefined => /^\w+:\/\/[^/]*/.exec(url)?.[0];

/** `mappedUrls` are the scripts of the same stack that have a map. */
function isOwnScript(url: string, mappedUrls: string[]): boolean {
  if (NO_FILE.test(url) || isExtensionUrl(url)) return false;
  if (LIBRARY_URLS.some((pattern) => pattern.test(url))) return false;
  // What a script's map leaves out, the bundler has added.
  if (mappedUrls.includes(url)) return false;
  // The app's scripts come from where the mapped ones do. Others are a third party's.
  return !mappedUrls.length || mappedUrls.some((mapped) => originOf(mapped) === originOf(url));
}

const isOwnSource = ({ source, isIgnored }: OriginalPlace): boolean =>
  !isIgnored && !LIBRARY_SOURCE.test(source);

/** A map has no names for functions, but has the source, or the name that the caller used. */
function functionName({ sourceLines, line }: OriginalPlace, caller?: OriginalPlace): string {
  return (sourceLines ? scopesOf(sourceLines, line)[0] : caller?.name) ?? '';
}

/** Reads the lines of a stack, and resolves each frame that a map fits. */
export function resolveLines(lines: string[], maps?: Resolver, debugIds?: unknown): StackLine[] {
  const frames = lines.map(parseFrame);
  const places = frames.map(
    (frame) => frame && maps?.resolve(frame, debugIdOf(debugIds, frame.url)),
  );
  const mappedUrls = [...new Set(frames.flatMap((frame, n) => (places[n] && frame?.url) || []))];
  return lines.map((text, n) => {
    const [frame, place] = [frames[n], places[n]];
    const name = place ? functionName(place, places[n + 1]) : (frame?.name ?? '');
    const own = place ? isOwnSource(place) : !!frame && isOwnScript(frame.url, mappedUrls);
    return { text, frame, place, name, own };
  });
}
