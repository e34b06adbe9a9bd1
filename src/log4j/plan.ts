import type { NamingPolicy, TriggeringPolicy } from '../appenders/policies/policy.js';

/** What a file appender's options come to. `rulesOf` turns it into rolling rules. */
export interface FilePlan {
  file: string;
  naming: NamingPolicy;
  trigger?: TriggeringPolicy;
  /** With `false`, the file starts empty. */
  append: boolean;
  /** The file rolls when it is first opened. */
  rollAtStart?: boolean;
}

/** What one class of appender decides. The rest comes from the options that all of them have. */
export type PartialPlan = Partial<FilePlan>;
