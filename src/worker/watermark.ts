/** Each message wakes the page, so news that nobody waits for is held back this long. */
const QUIET_MS = 1000;
/** The page keeps all that is past the watermark, so it is told at once of this much. */
const MAX_UNTOLD_BATCHES = 200;
const MAX_UNTOLD_CHARS = 300_000;

/** Decides when the page is told how far its batches are committed, and with it the status. */
export class Watermark {
  /** The number of the last batch that is committed. */
  committed = 0;
  private readonly tell: (committed: number) => void;
  private told = 0;
  private untoldChars = 0;
  /** Someone waits for the batches up to this number. */
  private awaited = 0;
  private hasNews = false;
  private quiet: ReturnType<typeof setTimeout> | undefined;

  constructor(tell: (committed: number) => void) {
    this.tell = tell;
  }

  /** The batches up to that number are committed, and hold that much text. */
  advance(number: number, chars: number): void {
    this.committed = number;
    this.untoldChars += chars;
  }

  /** Tells the page as soon as that batch is committed. */
  hurry(number: number): void {
    this.awaited = number;
    if (this.hasNews && this.isUrgent()) this.publish();
  }

  /** There is news. The first after a quiet second is told at once. */
  changed(): void {
    this.hasNews = true;
    if (!this.quiet || this.isUrgent()) this.publish();
  }

  /** Tells the page now. */
  publish(): void {
    this.stop();
    this.told = this.committed;
    this.untoldChars = 0;
    this.hasNews = false;
    this.quiet = setTimeout(() => {
      this.quiet = undefined;
      if (this.hasNews) this.publish();
    }, QUIET_MS);
    this.tell(this.committed);
  }

  stop(): void {
    clearTimeout(this.quiet);
  }

  private isUrgent(): boolean {
    const { committed, told } = this;
    const isAwaited = told < this.awaited && told < committed;
    const isMuch = committed - told >= MAX_UNTOLD_BATCHES || this.untoldChars >= MAX_UNTOLD_CHARS;
    return isAwaited || isMuch;
  }
}
