const MAX_FRAME_CHARS = 2000;

/** A line of a stack trace. Lines and columns count from 1. */
export interface Frame {
  name: string;
  url: string;
  line: number;
  column: number;
}

/** The file's name in a URL or a path. */
export function baseName(url: string): string {
  return url.split(/[?#]/)[0]!.split(/[/\\]/).pop()!;
}

/** Reads V8's `at name (url:1:2)` and `at url:1:2`, and Firefox's and Safari's `name@url:1:2`. */
export function parseFrame(text: string): Frame | undefined {
  if (text.length > MAX_FRAME_CHARS) return;
  const match =
    /^at (.*?) \((.*):(\d+):(\d+)\)$/.exec(text.trim()) ??
    /^(?:at )?([^@:]*)@(\S*):(\d+):(\d+)$/.exec(text.trim()) ??
    /^at (async(?= )|) ?(.*):(\d+):(\d+)$/.exec(text.trim());
  if (!match) return;
  return { name: match[1]!, url: match[2]!, line: Number(match[3]), column: Number(match[4]) };
}
