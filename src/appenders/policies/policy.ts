import { type ByteSize, invalid, toBytes } from '../../options/check.js';
import type { LogEvent } from '../../record/event.js';
import { checkFileName } from '../../options/check-file-name.js';
import { asLimit } from '../../rolling/as-limit.js';
import type { RollingRules } from '../../rolling/contract.js';

/** What a triggering policy may do to its file. Each takes effect after the records so far. */
export interface PolicyTarget {
  readonly rules: RollingRules;
  /** Rolls, unless the file holds no record. */
  roll(): void;
  /** Rolls if the rules would for a record logged now. */
  tick(): void;
}

/** Says when a file rolls: by rules that the worker follows, by hooks in the page, or both. */
export interface TriggeringPolicy {
  rules?: Partial<RollingRules>;
  /** Called when the file is opened. What it returns is called when the file is closed. */
  open?(target: PolicyTarget): void | (() => void);
  /** Whether to roll before this event is written. */
  rollsBefore?(event: LogEvent): boolean;
}

/** Rolls as soon as the file has this size. */
export function sizeTrigger(maxFileSize: ByteSize): TriggeringPolicy {
  return { rules: { maxFileSize: asLimit(toBytes('maxFileSize', maxFileSize)) } };
}

/** Says what a file's archives are called and how many are kept. */
export type NamingPolicy = (file: string) => Partial<RollingRules>;

/** Whether the archives' names have a date in them. */
export function hasDate({ datePattern, fileNamePattern = '' }: Partial<RollingRules>): boolean {
  return !!datePattern || fileNamePattern.replaceAll('%%', '').includes('%d');
}

/** The rules of a file under two policies. */
export function rulesOf(
  file: string,
  trigger: TriggeringPolicy | undefined,
  naming: NamingPolicy,
): RollingRules {
  checkFileName('file', file);
  const rules = { file, rollOnDate: false, ...naming(file), ...trigger?.rules };
  if (rules.rollOnDate && !rules.period && !hasDate(rules)) {
    invalid('naming', 'names without a date', 'dated, unless timeTrigger has `every`');
  }
  return rules;
}
