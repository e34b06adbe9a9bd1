import { expect } from 'vitest';
import { destinationsFromLog4j } from '../../dist/collector/index.js';
import { mountCollector } from './collector.mjs';

/** The lines of a properties file that define one appender. */
export const appenderProperties = (name, className, options) =>
  Object.entries(options).reduce(
    (text, [key, value]) => `${text}log4j.appender.${name}.${key}=${value}\n`,
    `log4j.appender.${name}=org.apache.log4j.${className}\n`,
  );

/** A collector whose only destination is that appender of a log4j file, which must not warn. */
export function mountAppender(className, options) {
  const { destinations, warnings } = destinationsFromLog4j(
    `log4j.rootLogger=INFO, a\n${appenderProperties('a', className, options)}`,
  );
  expect(warnings).toEqual([]);
  // With no folder, the answer to a batch waits for the destination.
  return mountCollector({ dir: undefined, destinations });
}

/** The options for a layout with that pattern. */
export const withPattern = (pattern) => ({
  layout: 'org.apache.log4j.PatternLayout',
  'layout.ConversionPattern': pattern,
});
