import { attempt } from '../../platform/attempt.js';
import { BadFile } from './limits.js';

/** The characters of Windows-1252 from 0x80 on. Some releases of Node decode them as Latin-1. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';
const MAX_CONTROL_SHARE = 0.1;

/** UTF-16 shows in its byte-order mark, or else in the zero halves of the first characters. */
export function utf16Of([first, second, third, fourth]: Uint8Array): string | undefined {
  if (first === 0xff && second === 0xfe) {
    if (third === 0 && fourth === 0) throw new BadFile('is in UTF-32: save it as UTF-8');
    return 'utf-16le';
  }
  if (first === 0xfe && second === 0xff) return 'utf-16be';
  if (first && second === 0 && third !== 0 && !fourth) return 'utf-16le';
  if (first === 0 && second && !third && fourth !== 0) return 'utf-16be';
  return undefined;
}

/** Whether a file that begins so is text. A log that was truncated while open begins with zeros. */
export function isText(head: Uint8Array): boolean {
  if (head[0] === 0xff && head[1] === 0xfe) return true;
  if (utf16Of(head)) return true;
  if (/^(%PDF|\x89PNG|\xff\xd8\xff|GIF8)/.test(String.fromCharCode(...head.subarray(0, 4)))) {
    return false;
  }
  const content = head.subarray(head.findIndex((byte) => byte !== 0));
  if (!content[0]) return true;
  const controls = content.filter((byte) => byte < 9 || (byte > 13 && byte < 27));
  return controls.length <= content.length * MAX_CONTROL_SHARE;
}

/** Decodes whole lines as UTF-8. A line that is none goes to `onCodePage` and is read as Windows-1252. */
export function lenientDecoder(onCodePage?: () => void): (bytes: Uint8Array) => string {
  const strict = new TextDecoder('utf-8', { fatal: true });
  const utf8 = new TextDecoder();
  const windows = new TextDecoder('windows-1252');

  function decodeLine(bytes: Uint8Array): string {
    const text = utf8.decode(bytes);
    if (!text.includes('\ufffd')) return text;
    onCodePage?.();
    // Other characters past ASCII show that this is UTF-8 with a damaged byte.
    if (/[\x80-\ufffc]/.test(text)) return text;
    return windows
      .decode(bytes)
      .replace(/[\x80-\x9f]/g, (control) => WINDOWS_1252.charAt(control.charCodeAt(0) - 0x80));
  }

  return (bytes) => {
    const valid = attempt(() => strict.decode(bytes));
    if (valid !== undefined) return valid;
    let text = '';
    for (let start = 0; start < bytes.length;) {
      const end = bytes.indexOf(0x0a, start) + 1 || bytes.length;
      text += decodeLine(bytes.subarray(start, end));
      start = end;
    }
    return text;
  };
}
