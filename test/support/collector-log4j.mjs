import { expect } from 'vitest';
import { destinationsFromLog4j } from '../../dist/collector/index.js';
import { mountCollector } from './collector.mjs';

/** A collector whose only destination is that appender of a log4j file, which must not warn. */
export function mountAppender(className, options) {
  const lines = Object.entries(options).map(([key, value]) => `log4j.appender.a.${key}=${value}`);
  const { destinations, warnings } = destinationsFromLog4j(
    ['log4j.rootLogger=INFO, a', `log4j.appender.a=org.apache.log4j.${className}`, ...lines].join(
      '\n',
    ),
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
