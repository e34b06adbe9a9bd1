/** Each message wakes the page, so a steady flow of news is told only this often. */
const QUIET_MS = 2500;
/** This much news is told at once: at the start, after a quiet time, and after the page has asked. */
const PROMPT_MESSAGES = 3;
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
  private promptMessages = PROMPT_MESSAGES;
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

  /** The page has asked. It is told what is new, and again as soon as that batch is committed. */
  hurry(number: number): void {
    this.awaited = number;
    this.promptMessages = PROMPT_MESSAGES;
    if (this.hasNews) this.publish();
  }

  /** There is news, which the page is told now or when the quiet time is over. */
  changed(): void {
    this.hasNews = true;
    const isAwaited = this.told < this.awaited;
    const isMuch =
      this.committed - this.told >= MAX_UNTOLD_BATCHES || this.untoldChars >= MAX_UNTOLD_CHARS;
    if (isAwaited || isMuch || this.promptMessages-- > 0) this.publish();
  }

  /** Tells the page now. */
  publish(): void {
    this.stop();
    this.told = this.committed;
    this.untoldChars = 0;
    this.hasNews = false;
    this.quiet = setTimeout(() => {
      if (this.hasNews) this.publish();
      else this.promptMessages = PROMPT_MESSAGES;
    }, QUIET_MS);
    this.tell(this.committed);
  }

  stop(): void {
    clearTimeout(this.quiet);
  }
}
