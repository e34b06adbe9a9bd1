import { decode, type Log4jSource } from './decode.js';
import { fromJul, isJulKey } from './from-jul.js';
import { fromProperties } from './from-properties.js';
import { fromXml } from './from-xml.js';
import type { Log4jModel, Setting } from './model.js';
import { Log4jError, type Reporter } from './problems.js';
import { readProperties } from './properties.js';
import { expander, type Variables } from './variables.js';
import { readXml } from './xml.js';

const MAX_NAME_CHARS = 1000;

function checkName(name: string, line: number): void {
  if (name.length > MAX_NAME_CHARS) {
    throw new Log4jError(`a name is longer than ${MAX_NAME_CHARS} characters`, line);
  }
}

function parseProperties(text: string, variables: Variables, reporter: Reporter): Log4jModel {
  const properties = readProperties(text);
  const expand = expander(variables, properties, reporter);
  const own = new Map<string, Setting>();
  const others = new Map<string, Setting>();
  for (const [key, setting] of properties) {
    checkName(key, setting.line);
    if (/^log4j\./i.test(key)) own.set(key, expand(setting));
    else {
      // The file may be shared with other software, whose values need not be well formed.
      const isOpen = setting.value.lastIndexOf('${') > setting.value.lastIndexOf('}');
      others.set(key, isOpen ? setting : expand(setting));
    }
  }
  // "log4j.properties" alone is a file's name, not its content.
  if (own.size && /[\s=:]/.test(text.trim())) {
    for (const [key, { line }] of others) {
      if (
        /^(log4?j?\w?\.)?(rootLogger$|rootCategory$|appender\.|logger\.)/i.test(key) &&
        !text.includes(`\${${key}}`)
      ) {
        reporter.warn(line, 'this property is ignored, since it does not begin with "log4j."');
      }
    }
    return fromProperties(own, reporter);
  }
  const keys = [...others.keys()];
  if (keys.some(isJulKey)) return fromJul(others, reporter);
  const newer = keys.find((key) => /^(rootLogger\.level|appender\.\w+\.type)$/.test(key));
  if (newer)
    throw new Log4jError(
      'this is the format of Log4j 2; only that of 1.2 is read',
      others.get(newer)!.line,
    );
  throw new Log4jError(
    'the text holds no log4j.* property and is not XML. Pass the content of the file, not its name',
    properties.values().next().value?.line,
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
): Log4jModel {
  const text = decode(source);
  if (!text.trimStart().startsWith('<')) return parseProperties(text, variables, reporter);
  const model = fromXml(
    readXml(text, reporter),
    expander(variables, new Map(), reporter),
    reporter,
  );
  for (const { name, line } of model.loggers) checkName(name, line);
  return model;
}
