import type { Context, LogEvent } from './event.js';
import type { Level } from './level.js';
import { currentRedactor, type Redactor } from './redactor.js';
import { MAX_VALUE_CHARS, serialise, shorten, type Snapshot } from './serialise.js';
import { shared } from './shared.js';
import { currentVisit } from './visit.js';

/** Where an event comes from. It caches the MDC merged with its own context. */
export interface Origin {
  readonly name: string;
  readonly context?: Context;
  merged?: { from: Context; redactor: Redactor; cut: boolean; mdc?: Context; json?: string };
}

function mergeContext(
  origin: Origin,
  from: Context,
  redactor: Redactor,
): NonNullable<Origin['merged']> {
  if (origin.merged?.from === from && origin.merged.redactor === redactor) return origin.merged;
  const { json, cut } = serialise({ ...from, ...origin.context }, redactor);
  return (origin.merged = {
    from,
    redactor,
    cut,
    ...(json !== '{}' && { mdc: JSON.parse(json) as Context, json }),
  });
}

/** A cut needs no notice, since the record bears its mark. */
export function countCut(): void {
  const { drops } = shared();
  drops.truncated = (drops.truncated ?? 0) + 1;
}

/** The caller's own object stays inspectable in the console, unless it may show a secret. */
function safeValue(value: unknown, snapshot: Snapshot | undefined): unknown {
  return snapshot?.masked || snapshot?.cut ? JSON.parse(snapshot.json) : value;
}

/** Takes the bounded, redacted snapshot of a log call. `held` is the event being replayed, if any. */
export function createEvent(
  origin: Origin,
  level: Level,
  message: string,
  data?: unknown,
  error?: unknown,
  callStack?: string,
  held?: LogEvent,
): LogEvent {
  const state = shared();
  const redactor = currentRedactor();
  const visit = currentVisit();
  const dataSnapshot = data === undefined ? data : serialise(data, redactor);
  const errorSnapshot = error === undefined ? error : serialise(error, redactor);
  const { mdc, json, cut } = mergeContext(origin, held ? {} : visit.mdc, redactor);
  const ndc = held ? held.ndc : state.ndc.length ? state.ndc.join(' ') : undefined;
  message = redactor.maskText(
    redactor.replace ? `${redactor.replace('message', message)}` : message,
  );
  const longestText = Math.max(message.length, ndc?.length ?? 0);
  if (longestText > MAX_VALUE_CHARS || cut || dataSnapshot?.cut || errorSnapshot?.cut) countCut();
  return {
    writer: state.writer,
    // Counted last: a getter may have logged in the meantime, and its record is written first.
    sequence: held?.sequence ?? ++state.sequence,
    time: held?.time ?? Date.now(),
    level,
    logger: origin.name,
    message: shorten(message, MAX_VALUE_CHARS),
    session: (held ?? visit).session,
    mdc,
    mdcJson: json,
    ndc: ndc && shorten(redactor.maskText(ndc), MAX_VALUE_CHARS),
    data: safeValue(data, dataSnapshot),
    dataJson: dataSnapshot?.json,
    error: safeValue(error, errorSnapshot),
    errorJson: errorSnapshot?.json,
    callStack,
  };
}
