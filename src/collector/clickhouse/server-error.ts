const MAX_ERROR_CHARS = 300;

/** ClickHouse's codes for errors that are plainly not a row's doing. */
const SERVER_FAULTS = {
  NO_SUCH_COLUMN_IN_TABLE: 16,
  UNKNOWN_TABLE: 60,
  SYNTAX_ERROR: 62,
  UNKNOWN_DATABASE: 81,
  UNKNOWN_SETTING: 115,
  TIMEOUT_EXCEEDED: 159,
  READONLY: 164,
  UNKNOWN_USER: 192,
  WRONG_PASSWORD: 193,
  REQUIRED_PASSWORD: 194,
  QUOTA_EXCEEDED: 201,
  TOO_MANY_SIMULTANEOUS_QUERIES: 202,
  SOCKET_TIMEOUT: 209,
  NETWORK_ERROR: 210,
  NO_ZOOKEEPER: 225,
  MEMORY_LIMIT_EXCEEDED: 241,
  TABLE_IS_READ_ONLY: 242,
  NOT_ENOUGH_SPACE: 243,
  TOO_MANY_PARTS: 252,
  TOO_FEW_LIVE_REPLICAS: 285,
  UNSATISFIED_QUORUM_FOR_PREVIOUS_WRITE: 286,
  UNKNOWN_STATUS_OF_INSERT: 319,
  ACCESS_DENIED: 497,
  AUTHENTICATION_FAILED: 516,
  KEEPER_EXCEPTION: 999,
};

/** ClickHouse itself said no, and not the network or a proxy. */
class ServerError extends Error {
  constructor(
    readonly code: number,
    message: string,
  ) {
    super(message);
  }
}

/** The client reads the code of an error only in today's wording, and not within an answer. */
export function toServerError(error: unknown): unknown {
  if (!(error instanceof Error) || error instanceof ServerError) return error;
  const { code, message } = error as NodeJS.ErrnoException;
  const number = /^\d+$/.exec(code ?? '')?.[0] ?? /\bCode: (\d+)/.exec(message)?.[1];
  if (number) return new ServerError(Number(number), message.trim().slice(0, MAX_ERROR_CHARS));
  return message.length > MAX_ERROR_CHARS ? new Error(message.slice(0, MAX_ERROR_CHARS)) : error;
}

export const hasCode = (error: unknown, name: keyof typeof SERVER_FAULTS): boolean =>
  error instanceof ServerError && error.code === SERVER_FAULTS[name];

/** Whether it is worth looking for a row that caused this. Only the search can show that one did. */
export const mayBeRowsFault = (error: unknown): error is Error =>
  error instanceof ServerError && !Object.values(SERVER_FAULTS).includes(error.code);
