import type { Context } from '../record/event.js';
import type { Redactor } from '../values/redactor.js';
import { serialise } from '../values/serialise.js';

/** A redacted copy of the MDC or of `app`. An empty one has neither `value` nor `json`. */
export interface ContextSnapshot {
  /** What it was made from. It serves again for as long as both are the same. */
  base: Context;
  redactor: Redactor;
  value?: Context;
  json?: string;
  cut: boolean;
}

export function snapshotContext(
  base: Context,
  added: Context | undefined,
  redactor: Redactor,
  room?: number,
): ContextSnapshot {
  const { json, cut } = serialise({ ...base, ...added }, redactor, room);
  if (json === '{}') return { base, redactor, cut };
  return { base, redactor, cut, json, value: JSON.parse(json) as Context };
}

export function isSnapshotOf(
  snapshot: ContextSnapshot | undefined,
  base: Context,
  redactor: Redactor,
): snapshot is ContextSnapshot {
  return snapshot?.base === base && snapshot.redactor === redactor;
}
