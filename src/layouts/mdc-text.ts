import type { LogEvent } from '../record/event.js';

/** An MDC value as text, or undefined when the event has none under that key. */
export function mdcText({ mdc }: LogEvent, key: string): string | undefined {
  const value = mdc && Object.hasOwn(mdc, key) ? mdc[key] : undefined;
  return value == null ? undefined : typeof value === 'string' ? value : JSON.stringify(value);
}

/** The event's MDC as pairs of text, sorted by key. */
export function mdcEntries(event: LogEvent): [key: string, text: string][] {
  return Object.keys(event.mdc ?? {})
    .sort()
    .map((key) => [key, mdcText(event, key) ?? 'null']);
}
