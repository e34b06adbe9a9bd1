import type { Context, LogEvent } from '../record/event.js';
import type { Level } from '../record/level.js';
import { currentRedactor, type Redactor } from '../values/redactor.js';
import { MAX_VALUE_CHARS, ROOM_FOR_MARKS, serialise, shorten, type Snapshot } from '../values/serialise.js';
import { shared } from './spool.js';
import { attempt } from './trouble.js';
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
  room: number,
): NonNullable<Origin['merged']> {
  if (origin.merged?.from === from && origin.merged.redactor === redactor) return origin.merged;
  const { json, cut } = serialise({ ...from, ...origin.context }, redactor, room);
  return (origin.merged = {
    from,
    redactor,
    cut,
    ...(json !== '{}' && { mdc: JSON.parse(json) as Context, json }),
  });
}

/** The text of a message that is not a string: what `render` makes of it, or else its JSON. */
function render(
  message: unknown,
  redactor: Redactor,
  room: number,
): [text: string, snapshot?: Snapshot] {
  const rendered = attempt(() => shared().configuration?.render?.(message));
  if (rendered !== undefined || message === undefined) return [`${rendered}`];
  const snapshot = serialise(message, redactor, room);
  const { json } = snapshot;
  return [json[0] === '"' ? (JSON.parse(json) as string) : json, snapshot];
}

/** The caller's own object stays inspectable in the console, unless it may show a secret. */
function safeValue(value: unknown, snapshot: Snapshot | undefined): unknown {
  return snapshot?.masked || snapshot?.cut ? JSON.parse(snapshot.json) : value;
}

/** Takes the bounded, redacted snapshot of a log call. `held` is the event being replayed or rewritten. */
export function createEvent(
  origin: Origin,
  level: Level,
  message: unknown,
  data?: unknown,
  error?: unknown,
  callStack?: string,
  held?: LogEvent,
): LogEvent {
  const state = shared();
  const redactor = currentRedactor();
  const visit = currentVisit();
  const room = held ? ROOM_FOR_MARKS : 1;
  let text = message as string;
  let messageSnapshot: Snapshot | undefined;
  if (typeof message !== 'string') [text, messageSnapshot] = render(message, redactor, room);
  const dataSnapshot = data === undefined ? data : serialise(data, redactor, room);
  const errorSnapshot = error === undefined ? error : serialise(error, redactor, room);
  const { mdc, json, cut } = mergeContext(origin, held ? {} : visit.mdc, redactor, room);
  const fullNdc = held ? held.ndc : state.ndc.length ? state.ndc.join(' ') : undefined;
  const ndc = fullNdc && redactor.maskText(fullNdc);
  text = redactor.maskText(redactor.replace ? `${redactor.replace('message', text)}` : text);
  const limit = MAX_VALUE_CHARS * room;
  const textLimit = messageSnapshot ? MAX_VALUE_CHARS * ROOM_FOR_MARKS : limit;
  const isTooLong = text.length > textLimit || (ndc?.length ?? 0) > limit;
  // A cut needs no notice, since the record bears its mark.
  if (isTooLong || cut || messageSnapshot?.cut || dataSnapshot?.cut || errorSnapshot?.cut)
    state.drops.truncated = (state.drops.truncated ?? 0) + 1;
  return {
    writer: state.writer,
    // Counted last: a getter may have logged in the meantime, and its record is written first.
    sequence: held?.sequence ?? ++state.sequence,
    time: held?.time ?? Date.now(),
    level,
    logger: origin.name,
    message: shorten(text, textLimit),
    session: (held ?? visit).session,
    mdc,
    mdcJson: json,
    ndc: ndc && shorten(ndc, limit),
    data: safeValue(data, dataSnapshot),
    dataJson: dataSnapshot?.json,
    error: safeValue(error, errorSnapshot),
    errorJson: errorSnapshot?.json,
    callStack,
  };
}
