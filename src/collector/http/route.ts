import type { Parts } from '../parts.js';
import type { Answer, Call } from './exchange.js';

/** One method of one path. */
export interface Route {
  /**
   * The URL parameters that it takes; `mdc.KEY` stands for every key. Others are refused, since the
   * answer would look filtered. With `any`, none is refused.
   */
  parameters: readonly string[] | 'any';
  handle(call: Call, parts: Parts): Answer | Promise<Answer>;
}

/** By path and method. */
export type Routes = Record<string, { GET?: Route; POST?: Route }>;
