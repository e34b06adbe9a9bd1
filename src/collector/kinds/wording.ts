// Reads the messages that engines write. Each words a fault its own way, and quotes minified code.
import { stableMessage, stableName, stableToken } from './stable-text.js';

/** The errors that an engine or a built-in function throws. */
const BUILT_IN_ERROR =
  /^(Type|Range|Syntax|Reference|URI|Internal|DataClone|InvalidCharacter|InvalidState|NotFound|HierarchyRequest|QuotaExceeded|Security|IndexSize|NotSupported)Error$/;

/** A signal's own reasons. Apps and libraries give their errors these names too. */
const SIGNAL_ERROR = /^(Timeout|Abort)Error$/;

export const RECURSION = 'too much recursion';
export const FETCH_FAILED = 'failed to fetch';

/** Each fault, with its wordings in V8, Firefox and Safari. A group holds what the fault is about. */
const FAULTS: [fault: string, ...wordings: RegExp[]][] = [
  [
    'not iterable',
    /is not iterable|^can't access property Symbol\.iterator|^Spread syntax requires/,
    /^\w+ is not an object \(evaluating '(\[?\.\.\.|\[[^']*\] ?=|[^']* of )/,
  ],
  [
    'no such object',
    /^Cannot (?:read|set) properties of \w+ \((?:reading|setting) '(.*)'\)/,
    /^Cannot (?:read|set) property '(.*?)' of /,
    /^can't access property (?:"(.*?)"|\S+?)(?:,| of) /,
    /^(?:undefined|null) is not an object \(evaluating '(?:[^=]*?\.([\w$]+)(?: ?[-+*]?= ?.*|\+\+|--)?|.*)'\)/s,
  ],
  ['not a function', /^([\w$]{4,}) is not a function/, /^(?:.*\.([\w$]+)\)?|.*) is not a function/],
  ['not a constructor', /^.* is not a constructor/],
  ['not defined', /^([\w$]+) is not defined$/, /^Can't find variable: (.*)/],
  ['not initialized', /^[Cc]an(no|')t access (.* before initialization|uninitialized variable)/],
  [RECURSION, /^Maximum call stack size exceeded|^too much recursion/],
  [
    FETCH_FAILED,
    /^(?:Failed to fetch|Load failed|NetworkError when attempting to fetch resource\.)$/,
  ],
  ['timed out', /^(?:signal timed out|The operation timed out\.)$/],
  [
    'aborted',
    /^(?:signal is aborted without reason|The user aborted a request|The operation was aborted|Fetch is aborted)\.? ?$/,
  ],
  [
    'failed to import',
    /^(?:Failed to fetch|error loading) dynamically imported module|^Importing a module script failed/,
  ],
  [
    'not JSON',
    /is not valid JSON$|in JSON at position|end of JSON input$|^JSON(?:\.parse| Parse error):/,
  ],
  [
    'circular JSON',
    /^Converting circular structure|^cyclic object value|serialize cyclic structures/,
  ],
];

/** A minifier names variables anew in each build. They show in `e.pay` and `t is undefined`. */
const VARIABLE = /(?<![\w$.])[a-z_$][\w$]?(?=\.[a-z_$]|\[| is (?:not|undefined|null))/gi;
/** And, where an engine speaks, in `Class constructor Xe`, `of 't'` and `private member #e`. */
const NAMED_THING =
  /(?<=(?:constructor|class|const|of|for) ['"]?|#<|[ .]#)[a-z_$][\w$]?(?![\w$])/gi;
/** Safari ends a message with the minified code that failed. */
const QUOTED_CODE = /\((?:evaluating|near|In) '.*/s;
const SHORT_NAME = /(?<![\w$]|[^.]\.)[\w$]{1,3}(?![\w$])/g;

/** `stableMessage` for a text that may quote minified code. */
export function stableWords(message: string): string {
  const masked = message.replace(QUOTED_CODE, (code) => code.replace(SHORT_NAME, '#'));
  return stableMessage(masked).replace(VARIABLE, '#');
}

/** What an error says, in a form that is the same in each browser and build. */
export interface Wording {
  name: string;
  text: string;
  /** The property or variable that it is about. */
  subject?: string;
  /** An engine may have written the message, and another would word it differently. */
  isBuiltIn: boolean;
}

function knownFault(name: string, message: string): Wording | undefined {
  for (const [fault, ...wordings] of FAULTS) {
    const match = wordings.map((wording) => wording.exec(message)).find(Boolean);
    if (!match) continue;
    const hasSubject = /^no such object|^not (a function|defined)/.test(fault);
    const subject = hasSubject ? match[1] : undefined;
    // An index or a key such as `u-17` varies, and a bundler's export such as `r.Ab` is minified.
    const isStable =
      subject &&
      /^[a-z_$][\w$]*$/i.test(subject) &&
      (stableToken(subject) === subject || /^[a-z]+\d$/i.test(subject)) &&
      (fault === 'no such object' || subject.length > 2);
    // Firefox calls a stack overflow an InternalError, and the others a RangeError.
    const sharedName = fault === RECURSION ? 'RangeError' : name;
    return {
      name: sharedName,
      text: fault,
      subject: isStable ? subject : undefined,
      isBuiltIn: true,
    };
  }
  return undefined;
}

export function wordingOf(name: string, message: string): Wording {
  const isBuiltIn = BUILT_IN_ERROR.test(name);
  const known = isBuiltIn || SIGNAL_ERROR.test(name) ? knownFault(name, message) : undefined;
  if (known) return known;
  const words = stableWords(message);
  const text = isBuiltIn ? words.replace(NAMED_THING, '#') : words;
  // A class that takes `constructor.name` for its name has a minified one.
  return { name: stableName(stableMessage(name)), text, isBuiltIn };
}
