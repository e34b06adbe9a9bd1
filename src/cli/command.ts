/** What follows `logspool` on the command line. */
export interface Command {
  usage: string;
  /** Rejects with an error whose message is for the user. */
  run(args: string[]): Promise<void>;
}
