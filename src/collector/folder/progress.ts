/** Two flags of one question, in memory that the collector's thread and the index's both see. */
export class Progress {
  constructor(readonly flags = new Int32Array(new SharedArrayBuffer(8))) {}

  /** Whether the question's time is up. */
  get isLate(): boolean {
    return Atomics.load(this.flags, 0) > 0;
  }

  /** Whether the index has read all that the question needs. */
  get hasCaughtUp(): boolean {
    return Atomics.load(this.flags, 1) > 0;
  }

  markLate(): void {
    Atomics.store(this.flags, 0, 1);
  }

  markCaughtUp(): void {
    Atomics.store(this.flags, 1, 1);
  }
}
