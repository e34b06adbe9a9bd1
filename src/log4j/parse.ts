import { decode, type Log4jSource } from './decode.js';
import { fromProperties } from './from-properties.js';
import { fromXml } from './from-xml.js';
import { fromJul, isJulKey } from './jul/from-jul.js';
import type { Log4jModel, Setting } from './model.js';
import { Log4jError, NEWER_FORMAT, type Reporter } from './problems.js';
import { readProperties } from './properties.js';
import { type Expand, expander, type Variables } from './variables.js';
import { readXml } from './xml/read-xml.js';

type Entry = [key: string, setting: Setting];

const MAX_NAME_CHARS = 1000;
const OWN_KEY = /^log4j\./i;
const MISSPELT_KEY = /^(log4?j?\w?\.)?(rootLogger$|rootCategory$|appender\.|logger\.)/i;
const LOG4J_2_KEY = /^(rootLogger\.level|appender\.\w+\.type|logger\.\w+\.name)$/;

function checkName(name: string, line: number): void {
  if (name.length > MAX_NAME_CHARS) {
    throw new Log4jError(`a name is longer than ${MAX_NAME_CHARS} characters`, line);
  }
}

const expandAll = (entries: Entry[], expand: Expand): Map<string, Setting> =>
  new Map(entries.map(([key, setting]) => [key, expand(setting)]));

/** The file may be shared with other software, whose values need not be well formed. */
function leniently(expand: Expand): Expand {
  return (setting) => {
    const isOpen = setting.value.lastIndexOf('${') > setting.value.lastIndexOf('}');
    return isOpen ? setting : expand(setting);
  };
}

/** Warns of keys that look meant for log4j, unless they serve as variables. */
function warnOfMisspelt(others: Entry[], text: string, reporter: Reporter): void {
  const references = new Set(text.match(/\$\{[^${}]*\}/g));
  for (const [key, { line }] of others) {
    if (!MISSPELT_KEY.test(key) || references.has(`\${${key}}`)) continue;
    reporter.warn(line, 'this property is ignored, since it does not begin with "log4j."');
  }
}

function parseProperties(text: string, variables: Variables, reporter: Reporter): Log4jModel {
  const properties = readProperties(text);
  for (const [key, { line }] of properties) checkName(key, line);
  const own = [...properties].filter(([key]) => OWN_KEY.test(key));
  const others = [...properties].filter(([key]) => !OWN_KEY.test(key));
  const expand = expander(variables, properties, reporter);

  // "log4j.properties" alone is a file's name, not its content.
  if (own.length && /[\s=:]/.test(text.trim())) {
    // A variable that can't be expanded is an error even if it is unused, but an unset one isn't.
    expandAll(others, leniently(expander(variables, properties)));
    warnOfMisspelt(others, text, reporter);
    return fromProperties(expandAll(own, expand), reporter);
  }
  const [, newer] = others.find(([key]) => LOG4J_2_KEY.test(key)) ?? [];
  if (newer) throw new Log4jError(NEWER_FORMAT, newer.line);
  if (others.some(([key]) => isJulKey(key))) {
    return fromJul(expandAll(others, leniently(expand)), reporter);
  }
  const [first] = properties.values();
  throw new Log4jError(
    'the text holds no log4j.* property and is not XML. Pass the content of the file, not its name',
    first?.line,
  );
}

/**
 * Reads a log4j 1.2 properties or XML file, or java.util.logging's. It needs no browser.
 * @throws Log4jError for broken syntax, a file over 1 MB or a variable that refers to itself.
 */
export function parseLog4j(
  source: Log4jSource,
  variables: Variables,
  reporter: Reporter,
  encoding?: string,
): Log4jModel {
  const text = decode(source, { encoding, reporter });
  if (!text.trim()) throw new Log4jError('the file is empty: it holds no log4j.* property');
  if (!text.trimStart().startsWith('<')) return parseProperties(text, variables, reporter);
  const expand = expander(variables, new Map(), reporter);
  const model = fromXml(readXml(text, reporter), expand, reporter);
  for (const { name, line } of model.loggers) checkName(name, line);
  return model;
}
