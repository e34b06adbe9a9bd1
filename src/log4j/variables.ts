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
  reporter: Reporter,
): Expand {
  const expanded = new Map<string, string>();
  const path: string[] = [];
  let charsLeft = MAX_EXPANDED_CHARS;

  function valueOf(name: string, line: number): string {
    if (expanded.has(name)) return expanded.get(name)!;
    if (path.includes(name)) {
      const circle = [...path.slice(path.indexOf(name)), name].map(quoted).join(' -> ');
      throw new Log4jError(`the variable ${quoted(name)} refers to itself: ${circle}`, line);
    }
    if (path.length >= MAX_DEPTH) {
      throw new Log4jError(`variables are nested more than ${MAX_DEPTH} deep`, line);
    }
    const given = Object.hasOwn(variables, name) ? variables[name] : undefined;
    const setting = given == null ? properties.get(name) : { value: `${given}`, line };
    if (!setting) reporter.note?.(line, `the variable ${quoted(name)} is not set, and so is empty`);
    path.push(name);
    const value = setting ? expand(setting).value : '';
    path.pop();
    expanded.set(name, value);
    return value;
  }

  const expand: Expand = ({ value, line }) => ({
    line,
    value: value.replace(/\$\{([^}]*)(\}?)/g, (_, name: string, end: string) => {
      if (!end) throw new Log4jError(`${quoted(`\${${name}`)} has no closing brace`, line);
      const text = valueOf(name, line);
      if ((charsLeft -= text.length) < 0) {
        throw new Log4jError('the variables expand to more than 4 MB', line);
      }
      return text;
    }),
  });
  return expand;
}
