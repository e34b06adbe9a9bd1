/** A longer line is no frame. */
const MAX_FRAME_CHARS = 2000;

/** V8's `at name (url:1:2)`, Firefox's and Safari's `name@url:1:2`, and V8's `at url:1:2`. */
const FRAME_FORMS = [
  /^at (.*?) \((.*):(\d+):(\d+)\)$/,
  /^(?:at )?([^@:]*)@(\S*):(\d+):(\d+)$/,
  /^at (async(?= )|) ?(.*):(\d+):(\d+)$/,
];

/** A line of a stack trace. Lines and columns count from 1. */
export interface Frame {
  name: string;
  url: string;
  line: number;
  column: number;
}

/** The file's name in a URL or a path. */
export function baseName(url: string): string {
  return (
    url
      .replace(/[?#].*/s, '')
      .split(/[/\\]/)
      .pop() ?? ''
  );
}

/** Reads a line of a stack, as any browser writes it. Undefined if the line names no place. */
export function parseFrame(text: string): Frame | undefined {
  if (text.length > MAX_FRAME_CHARS) return undefined;
  for (const form of FRAME_FORMS) {
    const [, name = '', url, line, column] = form.exec(text.trim()) ?? [];
    if (url !== undefined) return { name, url, line: Number(line), column: Number(column) };
  }
  return undefined;
}
