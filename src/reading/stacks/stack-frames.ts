/** A longer line is no frame. */
const MAX_FRAME_CHARS = 2000;

const FRAME_FORMS = [
  // V8: `at name (url:1:2)`. The look at its end spares a line of brackets a long search.
  /^at (?=.*:\d+:\d+\)$)(.*?) \((.*):(\d+):(\d+)\)$/,
  // Firefox and Safari: `name@url:1:2`. A name may hold a colon, as Vue's `onUpdate:modelValue` does.
  /^(?!at (?:async )?\S*[/\\]@)(?:at )?((?:[^@:]|:(?![/ ]))*)@(\S*):(\d+):(\d+)$/,
  // V8: `at url:1:2`.
  /^at (async(?= )|) ?(.*):(\d+):(\d+)$/,
];

/** Safari hides an extension's address behind `webkit-masked-url`. */
const EXTENSION_URL = /^(?:(?:chrome|moz|safari|safari-web)-extension\b|webkit-masked-url:)/;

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

/** Whether the script at `url` belongs to a browser extension. */
export const isExtensionUrl = (url: string): boolean => EXTENSION_URL.test(url);
