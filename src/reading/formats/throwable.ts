import type { ErrorRecord } from '../../record/record.js';

const FRAME = /^\s+at \S|^\s*\.\.\. \d+ (?:more|common frames)|^Caused by: /;
const TITLE = /^(?:[\w$]{1,100}\.){0,30}[\w$]{0,100}(?:Exception|Error|Throwable)\b(?::| \{|$)/;
/** The last part of a class's name has a capital, unlike the function that Go begins a stack with. */
const NAME_AND_MESSAGE = /^((?:[\w$]+\.)*[A-Z][\w$]*|[\w.$]+(?=: ))(?:: ([^]*))?$/;
const PYTHON_START = 'Traceback (most recent call last):';

/** Whether the line can only be part of a stack trace. */
export const isFrame = (line: string): boolean => FRAME.test(line);

/** Whether the line is the first of a stack trace, or Python's last. */
export const isTraceTitle = (line: string): boolean => line === PYTHON_START || TITLE.test(line);

/** Whether the line belongs to the one before, whatever that is. */
export const isIndented = (line: string): boolean => /^(\s|Caused by: )/.test(line);

/** The line at which a stack trace begins, or -1. The first line is always the message's. */
export function throwableStart(lines: string[]): number {
  const python = lines.indexOf(PYTHON_START, 1);
  if (python > 0) return python;
  const frame = lines.findIndex((line, index) => index > 0 && isFrame(line));
  const before = frame < 0 ? lines : lines.slice(0, frame);
  const title = before.findLastIndex((line, index) => index > 0 && TITLE.test(line));
  return title < 0 && frame > 1 ? frame - 1 : title;
}

/** An error from a stack trace as Java, Node, .NET or Python prints it. The trace is kept whole. */
export function errorOfTrace(stack: string): ErrorRecord {
  const lines = stack.trimEnd().split(/\r?\n/);
  const frame = lines.findIndex(isFrame);
  const title =
    lines[0] === PYTHON_START
      ? (lines.findLast((line) => /^\S/.test(line)) ?? '')
      : lines.slice(0, frame < 0 ? 1 : frame).join('\n');
  const [, name, message = ''] = NAME_AND_MESSAGE.exec(title) ?? [];
  return { ...(name ? { name, message } : { message: title }), stack: lines.join('\n') };
}
