import { plainJson } from '../platform/plain-json.js';
import type { LogEvent } from '../record/event.js';

/** An MDC value as text, or undefined when the event has none under that key. */
export function mdcText({ mdc }: LogEvent, key: string): string | undefined {
  const value = mdc && Object.hasOwn(mdc, key) ? mdc[key] : undefined;
  if (value == null) return undefined;
  return typeof value === 'string' ? value : plainJson(value);
}

/** The event's MDC as pairs of text, sorted by key. */
export function mdcEntries(event: LogEvent): [key: string, text: string][] {
  return Object.keys(event.mdc ?? {})
    .sort()
    .map((key) => [key, mdcText(event, key) ?? 'null']);
}
