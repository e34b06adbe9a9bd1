// Decides which records tell of the same fault.
import { createHash } from 'node:crypto';
import type { ErrorGroup } from '../../protocol/collector-api.js';
import { HEALTH_LOGGER } from '../../protocol/health.js';
import { asText, isObject } from '../../reading/json-values.js';
import { levelValueOf } from '../../reading/levels.js';
import { parseFrame } from '../../reading/stacks/stack-frames.js';
import { ERROR } from '../../record/level.js';
import type { LogRecord } from '../../record/record.js';
import { stableMessage, stablePlace } from './stable-text.js';

/** What a group shows of one of its records. */
export type ErrorKind = Pick<ErrorGroup, 'type' | 'name' | 'message' | 'frame'>;

const MAX_MESSAGE_CHARS = 1000;
const MAX_NAME_CHARS = 200;
const MAX_FRAME_CHARS = 2000;
const MAX_STACK_LINES = 50;
const ID_CHARS = 16;

/** Whether the record is at ERROR or above. */
export const isAtErrorLevel = ({ level }: LogRecord): boolean => levelValueOf(level) >= ERROR.value;

function typeOf(record: LogRecord): ErrorKind['type'] | undefined {
  const { logger, data } = record;
  if (logger === HEALTH_LOGGER && isObject(data)) {
    // A hang's second record only tells how long it lasted, unless it is the only one.
    if (data.type === 'hang') return data.ended === true && !data.alone ? undefined : 'hang';
    if (data.type === 'crash') return 'crash';
  }
  return isAtErrorLevel(record) ? 'error' : undefined;
}

function firstFrame(stack: unknown): string | undefined {
  if (typeof stack !== 'string') return undefined;
  return stack.split('\n', MAX_STACK_LINES).find(parseFrame)?.trim().slice(0, MAX_FRAME_CHARS);
}

/** What the record says went wrong, or undefined if it is no error, hang or crash. */
export function errorKindOf(record: LogRecord): ErrorKind | undefined {
  const type = typeOf(record);
  if (!type) return undefined;
  const error = isObject(record.error) ? record.error : {};
  return {
    type,
    name: (asText(error.name) || record.logger).slice(0, MAX_NAME_CHARS),
    message: (asText(error.message) || record.message).slice(0, MAX_MESSAGE_CHARS),
    frame: firstFrame(error.stack),
  };
}

/** The id of the record's group, or undefined if it is no error, hang or crash. */
export function errorGroupOf(record: LogRecord): string | undefined {
  const kind = errorKindOf(record);
  if (!kind) return undefined;
  const { type, name, message, frame } = kind;
  const traits =
    type === 'error' ? [stableMessage(name), stableMessage(message), stablePlace(frame)] : [type];
  return createHash('sha256').update(JSON.stringify(traits)).digest('hex').slice(0, ID_CHARS);
}
