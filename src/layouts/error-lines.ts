import { plainJson } from '../platform/plain-json.js';
import type { LogEvent } from '../record/event.js';
import type { ErrorRecord } from '../record/record.js';

function linesOf(error: unknown, caption: string): string[] {
  if (typeof error === 'string') return (caption + error).split('\n');
  const { name, message, stack, cause, errors, ...fields } = Object(error) as ErrorRecord;
  if (typeof message !== 'string' || typeof (name ?? stack) !== 'string') {
    return (caption + plainJson(error)).split('\n');
  }
  const title = [name, message].filter(Boolean).join(': ');
  // V8 starts a stack with the title as it was when the error was made. Other engines don't.
  const trace = typeof stack === 'string' ? stack : '';
  const rest =
    trace.startsWith(`${title}\n`) || trace === title ? trace.slice(title.length) : trace;
  const frames = rest.slice(Math.max(rest.search(/^ +at /m), 0)).split('\n');
  const nested = Array.isArray(errors) ? errors : [];
  if (errors !== nested) fields.errors = errors;
  const details = plainJson(fields);
  return [
    ...(caption + title + (details === '{}' ? '' : ` ${details}`)).split('\n'),
    ...frames.filter(Boolean).map((frame) => `\tat ${frame.replace(/^\s*(at )?/, '')}`),
    ...nested.flatMap((member) => linesOf(member, 'Suppressed: ').map((line) => `\t${line}`)),
    ...(cause === undefined ? [] : linesOf(cause, 'Caused by: ')),
  ];
}

/** The event's error as Java prints a throwable: title, own fields, stack and causes. */
export function errorLines({ errorJson }: LogEvent): string[] {
  return errorJson ? linesOf(JSON.parse(errorJson), '') : [];
}

/** The same as text with a line ending, or nothing when there is no error. */
export function errorText(event: LogEvent): string {
  return event.errorJson ? `${errorLines(event).join('\n')}\n` : '';
}
