/** The logger of the records in which logspool tells of its own losses. */
export const NOTICE_LOGGER = 'logspool';

/** The message of such a record. Its data is `{ reason, dropped, total }`. */
export const dropMessage = (reason: string, dropped: number): string =>
  `${dropped} records dropped: ${reason}`;
