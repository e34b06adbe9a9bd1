// What follows a secret key and yet is no secret. A mask in its place would hide why something
// failed, or make a missing token look present.

/** What stands under a secret key when the secret is missing, or when only its state is told. */
const NO_SECRET =
  /^(((bearer|basic|token|apikey) )?(null|undefined)|true|false|none|missing|present|empty|required|invalid(_[a-z]+)?|expired|failed|denied|timeout|include|omit|same-origin|bearer ?|\[(redacted]|object( object])?)|\**|%s)$/;
/** A language model's tokens are counted, and a parser's may be punctuation. */
const OTHER_TOKEN = /^\S*token(s \d+| [ -/:-@[-`{-~]{1,3})$/;
/** A member of an object or an array that has no value, or the punctuation between members. */
const EMPTY_JSON = /"[^"]*":|""|null|false|[\s,[\]{}]/g;

/** Letters with a digit among them, as no word has. */
export const RANDOM_WORD = /^["']?(?=[^\s.]*\d)(?=\S*[A-Za-z])\w[\w+/=!#$%&*@-]{5}/;
/** What follows these is a piece of syntax, or a name. */
const NAMES_A_TOKEN = /(expected|illegal|unknown|missing) token$/;
const ERROR_NAME = /^\w*(Error|Exception)\b/;
const TWO_WORDS = /^([A-Za-z][a-z]{0,13}|JWT|HTTP|[45]\d\d) ([A-Za-z][a-z]*|[45]\d\d)(?![\w:=-])/;
/** As a form's validation words it. Any other word might be the start of a password. */
const COMPLAINT =
  /^((the|this|field|password|user|is|does|refresh) )*(no|not|must|should|cannot|too|at least|required|invalid|missing|expired|failed|denied)\b/;
/** "Could not reset the password", but not "Could not sign in with password". */
export const FAILED_STEP =
  /((n't|not|(failed|unable) to|error( while)?) ((?!with|using)[a-z]+ ){1,3}|(reset|forgot|change)-)\w+$/;
/** No machine makes a secret that is a plain word. */
const MACHINE_MADE = /\w (\w*tokens?|credentials)$|cookies?$/;

/** Whether the value of a secret key is evidence. */
export function isEvidence(key: string, value: string): boolean {
  return NO_SECRET.test(value.toLowerCase()) || OTHER_TOKEN.test(`${key.toLowerCase()} ${value}`);
}

/** Whether the JSON of an object or an array has nothing in it but missing values. */
export const isEmptyJson = (json: string): boolean => !json.replace(EMPTY_JSON, '');

/**
 * Whether `next` is the rest of a sentence, as in "Could not refresh the token: network is down".
 * `label` is the text before the colon, in lower case. Both must be short.
 */
export function isReason(label: string, next: string): boolean {
  if (NAMES_A_TOKEN.test(label)) return !RANDOM_WORD.test(next);
  if (!TWO_WORDS.test(next)) return ERROR_NAME.test(next);
  return COMPLAINT.test(next.toLowerCase()) || FAILED_STEP.test(label) || MACHINE_MADE.test(label);
}
