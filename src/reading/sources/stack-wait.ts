/** The last record of a text log waits this long for its stack trace, before it is handed over. */
const WAIT_MS = 700;

/** The clock may also have been set back. */
const hasWaited = (since: number): boolean => Math.abs(Date.now() - since) >= WAIT_MS;

/** Times the silence of a log that is being written. */
export class StackWait {
  private writtenAt: number;
  private firstPauseAt: number | undefined;

  /** A file that was last written long ago need not be waited for. */
  constructor(modified = Infinity) {
    this.writtenAt = Math.min(modified, Date.now());
  }

  /** Call it when lines have been read. */
  restart(): void {
    if (this.firstPauseAt !== undefined) this.writtenAt = Date.now();
  }

  /**
   * Call it for each pause. Only the first wait holds up other logs, so that what was written
   * before the start is merged in order.
   */
  pause(): { isOver: boolean; holdsMerge: boolean } {
    this.firstPauseAt ??= Date.now();
    const isOver = hasWaited(this.writtenAt);
    return { isOver, holdsMerge: !isOver && !hasWaited(this.firstPauseAt) };
  }
}
