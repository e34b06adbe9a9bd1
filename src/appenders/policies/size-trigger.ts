import { type ByteSize, toBytes } from '../../options/check.js';
import { asLimit } from '../../rolling/as-limit.js';
import type { TriggeringPolicy } from './policy.js';

/** Rolls as soon as the file has this size. */
export function sizeTrigger(maxFileSize: ByteSize): TriggeringPolicy {
  return { rules: { maxFileSize: asLimit(toBytes('maxFileSize', maxFileSize)) } };
}
