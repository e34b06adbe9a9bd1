import { attempt } from '../platform/attempt.js';
import { now } from '../platform/now.js';
import type { AppInfo, Context, LogEvent } from '../record/event.js';
import { ERROR, type Level } from '../record/level.js';
import type { Redactor } from '../values/redactor.js';
import {
  inspectable,
  MAX_VALUE_CHARS,
  ROOM_FOR_MARKS,
  serialise,
  shorten,
  type Snapshot,
} from '../values/serialise.js';
import { serialiseError } from '../values/serialise-error.js';
import { currentContext } from './context.js';
import { type ContextSnapshot, isSnapshotOf, snapshotContext } from './snapshot-context.js';
import { redactorOf, type Spool } from './spool.js';

/** Where an event comes from. */
export interface Origin {
  readonly name: string;
  /** What `log.with` adds to the MDC. */
  readonly context?: Context | undefined;
  /** The MDC of its last event, which as a rule is also that of the next. */
  lastMdc?: ContextSnapshot | undefined;
}

/** What a log call was given. */
export interface Call {
  origin: Origin;
  level: Level;
  message: unknown;
  data?: unknown;
  error?: unknown;
  callStack?: string | undefined;
  /** The event that is being replayed or rewritten. It gives the id, time, session and NDC. */
  original?: LogEvent;
}

interface Message {
  text: string;
  /** It is the JSON of an object, and so has been bounded already. */
  isJson?: boolean;
  cut?: boolean;
}

/** The text of a message that is not a string: what `render` makes of it, or else its JSON. */
function render(spool: Spool, message: unknown, room: number): Message {
  const rendered = attempt(() => spool.configuration?.render?.(message));
  if (rendered !== undefined || message === undefined) return { text: `${rendered}` };
  const { json, cut } = serialise(message, redactorOf(spool), room);
  const text = json[0] === '"' ? (JSON.parse(json) as string) : json;
  return { text, isJson: true, cut };
}

function redactMessage({ replace, maskText }: Redactor, text: string): string {
  return maskText(replace ? `${replace('message', text)}` : text);
}

function snapshotError(call: Call, redactor: Redactor, room: number): Snapshot {
  const isFailure = call.level.value >= ERROR.value;
  const site = isFailure ? { logger: call.origin.name, message: call.message } : undefined;
  return serialiseError(call.error, redactor, room, site);
}

function mdcOf(origin: Origin, base: Context, redactor: Redactor, room: number): ContextSnapshot {
  if (!isSnapshotOf(origin.lastMdc, base, redactor)) {
    origin.lastMdc = snapshotContext(base, origin.context, redactor, room);
  }
  return origin.lastMdc;
}

function appOf(spool: Spool): ContextSnapshot | undefined {
  const app = spool.configuration?.app;
  const redactor = redactorOf(spool);
  if (!app) return undefined;
  if (!isSnapshotOf(spool.lastApp, app, redactor)) {
    spool.lastApp = snapshotContext(app, undefined, redactor);
  }
  return spool.lastApp;
}

/** Takes the bounded, redacted snapshot of a log call. */
export function createEvent(spool: Spool, call: Call): LogEvent {
  const { origin, original } = call;
  const redactor = redactorOf(spool);
  const context = original ? { ...original, mdc: {} } : currentContext(spool);
  const room = original ? ROOM_FOR_MARKS : 1;

  const message: Message =
    typeof call.message === 'string' ? { text: call.message } : render(spool, call.message, room);
  const data = call.data === undefined ? undefined : serialise(call.data, redactor, room);
  const error = call.error === undefined ? undefined : snapshotError(call, redactor, room);
  const mdc = mdcOf(origin, context.mdc, redactor, room);
  const app = appOf(spool);
  const ndc = context.ndc && redactor.maskText(context.ndc);
  const text = redactMessage(redactor, message.text);

  const ndcLimit = MAX_VALUE_CHARS * room;
  const textLimit = MAX_VALUE_CHARS * (message.isJson ? ROOM_FOR_MARKS : room);
  const isTooLong = text.length > textLimit || (ndc?.length ?? 0) > ndcLimit;
  // A cut needs no notice, since the record bears its mark.
  if (isTooLong || message.cut || data?.cut || error?.cut || mdc.cut) {
    spool.drops.truncated = (spool.drops.truncated ?? 0) + 1;
  }

  // Counted last: a getter may have logged in the meantime, and its record is written first.
  if (!original) spool.sequence++;
  return {
    writer: spool.writer,
    sequence: (original ?? spool).sequence,
    time: context.time ?? now(),
    level: call.level,
    logger: origin.name,
    message: shorten(text, textLimit),
    session: context.session,
    app: app?.value as AppInfo | undefined,
    appJson: app?.json,
    mdc: mdc.value,
    mdcJson: mdc.json,
    ndc: ndc && shorten(ndc, ndcLimit),
    data: inspectable(call.data, data),
    dataJson: data?.json,
    error: inspectable(call.error, error),
    errorJson: error?.json,
    callStack: call.callStack,
  };
}
