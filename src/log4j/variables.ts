import { MAX_SOURCE_BYTES } from './decode.js';
import type { Setting } from './model.js';
import { Log4jError, quoted, type Reporter } from './problems.js';

/** Values for `${name}`, in the place of Java's system properties. */
export type Variables = Readonly<Record<string, string | number | boolean | undefined>>;

/** Gives the setting with its `${variables}` replaced. */
export type Expand = (setting: Setting) => Setting;

const MAX_DEPTH = 100;
const MAX_EXPANDED_CHARS = 4 * MAX_SOURCE_BYTES;

/** As in log4j, `variables` come before the file's own properties, and an unset name is empty. */
export function expander(
  variables: Variables,
  properties: ReadonlyMap<string, Setting>,
  reporter?: Reporter,
): Expand {
  const expanded = new Map<string, string>();
  /** The variables that are being expanded, one inside the other. */
  const path: string[] = [];
  let charsLeft = MAX_EXPANDED_CHARS;

  function definitionOf(name: string, line: number): Setting {
    const given = Object.hasOwn(variables, name) ? variables[name] : undefined;
    const setting = given == null ? properties.get(name) : { value: `${given}`, line };
    if (setting) return setting;
    const problem = `the variable ${quoted(name)} is not set, and so is empty`;
    reporter?.note?.(line, problem);
    reporter?.warn(line, `${problem}. Give it a value in "variables"`);
    return { value: '', line };
  }

  function valueOf(name: string, line: number): string {
    const known = expanded.get(name);
    if (known !== undefined) return known;
    if (path.includes(name)) {
      const circle = [...path.slice(path.indexOf(name)), name].map(quoted).join(' -> ');
      throw new Log4jError(`the variable ${quoted(name)} refers to itself: ${circle}`, line);
    }
    if (path.length >= MAX_DEPTH) {
      throw new Log4jError(`variables are nested more than ${MAX_DEPTH} deep`, line);
    }
    path.push(name);
    const { value } = expand(definitionOf(name, line));
    path.pop();
    expanded.set(name, value);
    return value;
  }

  function expand({ value, line }: Setting): Setting {
    const replaced = value.replace(/\$\{([^}]*)(\}?)/g, (written, name: string, end: string) => {
      if (!end) throw new Log4jError(`${quoted(written)} has no closing brace`, line);
      const text = valueOf(name, line);
      charsLeft -= text.length;
      if (charsLeft < 0) throw new Log4jError('the variables expand to more than 4 MB', line);
      return text;
    });
    return { value: replaced, line };
  }

  return expand;
}
