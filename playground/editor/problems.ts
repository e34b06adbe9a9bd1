import { checkLog4j, Log4jError, type Log4jOptions } from 'logspool/log4j';
import { element } from '../dom.js';

export interface Problem {
  kind: 'error' | 'warning';
  /** Undefined when the fault is the whole file's. */
  line: number | undefined;
  message: string;
}

/** The editor shows the warnings itself, so the console gets none. */
export const OPTIONS: Log4jOptions = { reset: true, collector: '/logs', onWarning() {} };
/** Past this the page would be slow. */
const MAX_MARKED_LINES = 5000;

/** The one error that stops the text from loading, or else its warnings. */
export function problemsOf(text: string): Problem[] {
  try {
    return checkLog4j(text, OPTIONS).warnings.map((warning) => ({ ...warning, kind: 'warning' }));
  } catch (error) {
    if (!(error instanceof Log4jError)) throw error;
    return [{ line: error.line, message: error.reason, kind: 'error' }];
  }
}

/** Lies under the text area with the same text, to number the lines and mark those with problems. */
export function markedLines(text: string, problems: Problem[]): (Node | string)[] {
  const lines = text.split('\n');
  if (lines.length > MAX_MARKED_LINES) return [text];
  const firstOfLine = new Map(problems.toReversed().map((problem) => [problem.line, problem]));
  return lines.map((line, index) => {
    const problem = firstOfLine.get(index + 1);
    const row = element('div', { className: problem?.kind ?? '' }, element('span', {}, line));
    if (problem) row.append(element('em', {}, problem.message));
    return row;
  });
}

export function selectLine(input: HTMLTextAreaElement, number: number): void {
  const lines = input.value.split('\n');
  const start = lines.slice(0, number - 1).reduce((sum, line) => sum + line.length + 1, 0);
  input.focus({ preventScroll: true });
  input.setSelectionRange(start, start + (lines[number - 1]?.length ?? 0));
}
