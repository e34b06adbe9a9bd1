import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { localIso } from './format.js';

/** The digits of a month or a year are typed within this time of one another. */
const TYPING_PAUSE_MS = 800;

interface TimeFieldProps {
  label: string;
  /** In milliseconds. */
  value: number | undefined;
  withSeconds?: boolean;
  onChange(time: number | undefined): void;
}

/**
 * A field for a local date and time. Browsers report a change at each digit, so `03` is first a
 * blank or January. That is not passed on, and nothing is written into the field meanwhile.
 */
export function TimeField({ label, value, withSeconds, onChange }: TimeFieldProps): VNode {
  const input = useRef<HTMLInputElement>(null);
  const timer = useRef<ReturnType<typeof setTimeout> | undefined>(undefined);
  const text = value === undefined ? '' : localIso(value).slice(0, withSeconds ? -4 : -7);
  const latest = useRef({ text, onChange });
  latest.current = { text, onChange };

  useLayoutEffect(() => {
    // Setting even the value that it has would move the caret.
    if (input.current && !holds(input.current, text)) input.current.value = text;
  }, [text]);
  useLayoutEffect(() => () => clearTimeout(timer.current), []);

  function commit(): void {
    clearTimeout(timer.current);
    timer.current = undefined;
    const field = input.current;
    if (!field || field.validity.badInput || holds(field, latest.current.text)) return;
    latest.current.onChange(field.value ? Date.parse(field.value) : undefined);
  }

  function onKeyDown({ key }: KeyboardEvent): void {
    clearTimeout(timer.current);
    if (key === 'Enter') commit();
    else timer.current = setTimeout(commit, TYPING_PAUSE_MS);
  }

  return (
    <label class="field">
      {label}
      <input
        ref={input}
        type="datetime-local"
        step={withSeconds ? 1 : undefined}
        max="9999-12-31T23:59"
        onKeyDown={onKeyDown}
        onChange={() => timer.current ?? commit()}
        onBlur={commit}
      />
    </label>
  );
}

/** A field leaves out seconds that are zero, so times are compared and not their text. */
function holds({ value }: HTMLInputElement, text: string): boolean {
  return Object.is(Date.parse(value), Date.parse(text));
}
