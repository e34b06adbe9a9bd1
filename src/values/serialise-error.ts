import type { Fields } from './describers/fields.js';
import type { Redactor } from './redactor.js';
import { serialise, type Snapshot } from './serialise.js';

const SCRIPT_URL = /([a-z][\w+.-]*:\/\/\S+?):\d+:\d+/;

/** What logspool knows of an error that the error doesn't say, such as the request that failed. */
export const errorDetails = /* @__PURE__ */ new WeakMap<object, Fields>();

/** The ids that `logspool/plugin` gave to the scripts in the error's stacks, by their URLs. */
function debugIdsIn(json: string): Record<string, string> | undefined {
  // Each chunk registers its id under a stack of its own.
  const { logspoolDebugIds = {} } = globalThis as { logspoolDebugIds?: Record<string, string> };
  let ids: Record<string, string> | undefined;
  for (const [stack, id] of Object.entries(logspoolDebugIds)) {
    const url = SCRIPT_URL.exec(stack)?.[1];
    if (url && json.includes(`${url}:`)) ids = { ...ids, [url]: id };
  }
  return ids;
}

/** The message with which each logger first logged an error. */
const firstMessages = /* @__PURE__ */ new WeakMap<object, Map<string, unknown>>();

/** Where an error is logged as a failure. */
interface Site {
  logger: string;
  message: unknown;
}

/** Whether the logger has logged this failure in other words, as after a catch that rethrows. */
function wasLoggedBefore(error: object, { logger, message }: Site): boolean {
  const byLogger = firstMessages.get(error) ?? new Map<string, unknown>();
  firstMessages.set(error, byLogger);
  if (!byLogger.has(logger)) byLogger.set(logger, message);
  return byLogger.get(logger) !== message;
}

/** `serialise` for a record's error. The fields that it adds are outside the limits. */
export function serialiseError(
  error: unknown,
  redactor: Redactor,
  room?: number,
  site?: Site,
): Snapshot {
  const snapshot = serialise(error, redactor, room);
  const { json } = snapshot;
  if (!json.startsWith('{"')) return snapshot;
  // An error that is logged from its snapshot has its ids already.
  const debugIds = json.includes('"debugIds":') ? undefined : debugIdsIn(json);
  const details = errorDetails.get(error as object);
  const loggedBefore = (site && wasLoggedBefore(error as object, site)) || undefined;
  if (!debugIds && !details && !loggedBefore) return snapshot;
  const added = serialise({ ...details, loggedBefore, debugIds }, redactor).json;
  snapshot.json = `${json.slice(0, -1)},${added.slice(1)}`;
  return snapshot;
}
