import type { LogEvent } from '../record/event.js';

/** Where a log call was made. What is not known is `?`, as in log4j. */
export interface Location {
  /** The method's class, or for a plain function the file's name without its extension. */
  className: string;
  method: string;
  file: string;
  line: string;
}

const OWN_FRAMES = 2;
const UNKNOWN = '?';

/** V8 writes `at name (url:1:2)` or `at url:1:2`; Firefox and WebKit write `name@url:1:2`. */
function splitFrame(frame: string): [name: string, place: string] {
  const [, name = '', place = ''] =
    /^\s+at (?:async |new )?(?:(.*?) \()?(.*?)\)?$/.exec(frame) ??
    /^(?:async\*)?([^@]*)@?(.*)$/.exec(frame) ??
    [];
  return [name.replace(/ \[as .*|[/<]+$|^(global|module|eval) code$/, ''), place];
}

/** The caller's place, for a layout or filter whose `needsLocation` is set. */
export function locationOf({ callStack = '' }: LogEvent): Location {
  const frames = callStack.split('\n');
  const firstV8Frame = frames.findIndex((frame) => /^\s+at /.test(frame));
  const [name, place] = splitFrame(frames[Math.max(firstV8Frame, 0) + OWN_FRAMES] ?? '');
  const [, url = '', line = UNKNOWN] = /^(.*):(\d+):\d+$/.exec(place) ?? [];
  // The query is left out, since it may hold a secret.
  const file = url.replace(/[?#].*/, '').replace(/^.*[/\\]/, '');
  const path = name.split(/[./]/).filter((part) => !/^(Object|Module|<anonymous>|<|)$/.test(part));
  return {
    method: path.pop() ?? UNKNOWN,
    className: path.join('.') || file.replace(/\.\w+$/, '') || UNKNOWN,
    file: file || UNKNOWN,
    line,
  };
}
