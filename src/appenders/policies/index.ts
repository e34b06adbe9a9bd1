export type { Period, RollingRules } from '../../rolling/contract.js';
export { anyTrigger } from './any-trigger.js';
export type { CountOptions, DatedCountOptions, PlaceOptions } from './archive-options.js';
export { datedNames, type DatedNamesOptions } from './dated-names.js';
export { numberedNames, type NumberedNamesOptions } from './numbered-names.js';
export { patternNames } from './pattern-names.js';
export {
  type NamingPolicy,
  type PolicyTarget,
  sizeTrigger,
  type TriggeringPolicy,
} from './policy.js';
export { startupTrigger } from './startup-trigger.js';
export { timeTrigger, type TimeTriggerOptions } from './time-trigger.js';
