import { invalid } from '../options/check.js';
import type { Layout } from '../record/layout.js';
import { compilePattern } from './compile-pattern.js';
import { CONVERSIONS } from './conversions.js';

/**
 * Lines in log4j's pattern language, such as `%d %-5p %c - %m %data%n`, with EnhancedPatternLayout's
 * long names. An error's stack follows the line unless the pattern has `%throwable`.
 * @throws TypeError for a broken pattern.
 */
export function patternLayout(pattern = '%m%n'): Layout {
  const refuse = (problem: string): never =>
    invalid('pattern', pattern, `a conversion pattern such as "%d %-5p %c - %m%n", but ${problem}`);
  if (typeof pattern !== 'string' || !pattern) refuse('it holds no text');
  return compilePattern(pattern, { conversions: CONVERSIONS }, refuse);
}
