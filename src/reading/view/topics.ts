import { NOTICE_LOGGER } from '../../record/notice.js';

/** What the records of one of logspool's own loggers are about. */
export type Topic = 'health' | 'navigation' | 'interaction' | 'request' | 'vital' | 'notice';

const TOPICS = new Map<string, Topic>([
  ['capture.health', 'health'],
  ['capture.navigation', 'navigation'],
  ['capture.interactions', 'interaction'],
  ['capture.network', 'request'],
  ['capture.vitals', 'vital'],
  [NOTICE_LOGGER, 'notice'],
]);

/** Undefined for an app's own logger. */
export function topicOf(logger: string): Topic | undefined {
  return TOPICS.get(logger);
}
