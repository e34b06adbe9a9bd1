import { attempt } from '../../../platform/attempt.js';
import { type Fields, parseObject } from '../../json-values.js';

const MAY_HOLD_LONG_NUMBER = /[\s,:[-]\d{16}/;
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;
const STRING_OR_SLIP = /"[^"\\]*(?:\\.[^"\\]*)*"?|NaN|-?Infinity|,(?=\s{0,100}[}\]])/g;
const LONG_INTEGER = /^-?\d{16,}$/;

function quoteIfRounded(token: string): string {
  const isRounded = LONG_INTEGER.test(token) && `${Number(token)}` !== token;
  return isRounded ? `"${token}"` : token;
}

/** Python writes NaN and Infinity, and people leave a comma after the last member. */
export function parseMended(json: string): Fields | undefined {
  if (!json.startsWith('{') || !json.endsWith('}')) return;
  const mend = (token: string): string => {
    if (token.startsWith('"')) return token;
    return token === ',' ? '' : `"${token}"`;
  };
  const mended = attempt(() => json.replace(STRING_OR_SLIP, mend)) ?? json;
  return mended === json ? undefined : parseExactly(mended);
}

/** As `parseObject`, but an integer that a number would round, such as a 64-bit id, becomes text. */
export function parseExactly(json: string): Fields | undefined {
  const fields = parseObject(json);
  if (!fields || !MAY_HOLD_LONG_NUMBER.test(json)) return fields;
  const exact = attempt(() => json.replace(STRING_OR_NUMBER, quoteIfRounded)) ?? json;
  return exact === json ? fields : parseObject(exact);
}
