import { attempt } from '../../../platform/attempt.js';
import { type Fields, parseObject } from '../../json-values.js';

const MAY_HOLD_LONG_NUMBER = /[\s,:[-]\d{16}/;
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;
const LONG_INTEGER = /^-?\d{16,}$/;

function quoteIfRounded(token: string): string {
  const isRounded = LONG_INTEGER.test(token) && `${Number(token)}` !== token;
  return isRounded ? `"${token}"` : token;
}

/** As `parseObject`, but an integer that a number would round, such as a 64-bit id, becomes text. */
export function parseExactly(json: string): Fields | undefined {
  const fields = parseObject(json);
  if (!fields || !MAY_HOLD_LONG_NUMBER.test(json)) return fields;
  const exact = attempt(() => json.replace(STRING_OR_NUMBER, quoteIfRounded)) ?? json;
  return exact === json ? fields : parseObject(exact);
}
