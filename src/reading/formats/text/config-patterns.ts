// Finds the patterns in a configuration of log4j, Log4j 2, logback or Spring Boot.
import { xmlElements } from '../xml/xml-elements.js';

/** So much of a configuration is read. */
export const MAX_CONFIG_BYTES = 1024 * 1024;
const MAX_EXPANSIONS = 5;
const MAX_VALUE_CHARS = 4000;
const ESCAPES: Record<string, string> = { t: '\t', n: '%n', r: '' };

/** Whether a file is named as such a configuration is. */
export const isConfigName = (path: string): boolean =>
  /(^|[/\\])(log4j2?|logback)[\w.-]*\.(properties|xml)$/i.test(path);

type Entry = [key: string, value: string];

function propertyEntries(text: string): Entry[] {
  const unescape = (value: string): string =>
    value.replace(/\\(u[\da-f]{4}|.)/gi, (_, code: string) =>
      code.length > 1 ? String.fromCharCode(parseInt(code.slice(1), 16)) : (ESCAPES[code] ?? code),
    );
  const lines = text
    .replace(/^[ \t]*[#!].*/gm, '')
    .replace(/\\\n[ \t]*/g, '')
    .split('\n');
  return lines.flatMap((line): Entry[] => {
    const [, key, value] = /^([^\s=:]+)\s*[=:]?\s*(.*)$/.exec(line.trimStart()) ?? [];
    return key && value ? [[key, unescape(value)]] : [];
  });
}

function xmlEntries(text: string): Entry[] {
  return xmlElements(text).map(({ name, attributes, text }): Entry => {
    const { pattern } = attributes;
    if (pattern !== undefined) return ['pattern', pattern];
    return [attributes.name ?? name, attributes.value ?? text.trim()];
  });
}

/** A variable that the file doesn't set could have been any text. */
function expand(value: string, variables: Map<string, string>): string {
  let text = value;
  for (let round = 0; round < MAX_EXPANSIONS && text.length < MAX_VALUE_CHARS; round++) {
    text = text.replace(
      /\$\{([^${}:]+)(?::-?((?:[^${}]|\{[^{}]*\})*))?\}/g,
      (_, name: string, fallback?: string) =>
        variables.get(name)?.slice(0, MAX_VALUE_CHARS) ?? fallback ?? `%X{${name}}`,
    );
  }
  return text;
}

/** The conversion patterns that a configuration names. */
export function patternsIn(configuration: string): string[] {
  const isXml = configuration.trimStart().startsWith('<');
  const entries = isXml ? xmlEntries(configuration) : propertyEntries(configuration);
  const variables = new Map(entries);
  const patterns = entries
    .filter(([key]) => /(^|\.)((conversion)?pattern|pattern\.(file|console))$/i.test(key))
    .map(([, value]) => expand(value.slice(0, MAX_VALUE_CHARS), variables).replaceAll('\n', '%n'));
  return [...new Set(patterns.filter((pattern) => pattern.includes('%')))];
}
