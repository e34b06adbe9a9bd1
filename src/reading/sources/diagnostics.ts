import { BadFile, TooLarge } from '../files/limits.js';

const MAX_LISTED_FILES = 5;

/** What there is to tell the user about the files, in sentences. */
export class Diagnostics {
  readonly warnings: string[] = [];
  readonly notes: string[] = [];
  /** The first file that could not be read, or not to its end. */
  firstError: string | undefined;
  readonly skipped: string[] = [];
  private skippedNoteAt: number | undefined;

  warn(name: string, text: string): void {
    const warning = `${name} ${text}.`;
    if (!this.warnings.includes(warning)) this.warnings.push(warning);
  }

  note(name: string, text: string): void {
    this.notes.push(`${name} ${text}.`);
  }

  /** A file that cannot be read. Throws for one past the limit, and for an error that is no file's. */
  fail(name: string, error: unknown, consequence = ''): void {
    if (!(error instanceof BadFile)) throw error;
    const sentence = `${name} ${error.message}.`;
    if (error instanceof TooLarge) throw new TooLarge(sentence);
    this.firstError ??= sentence;
    this.warn(name, error.message + consequence);
  }

  /** A file in a folder or an archive that is no log. */
  skip(name: string): void {
    const count = this.skipped.push(name);
    const more = count > MAX_LISTED_FILES ? ` and ${count - MAX_LISTED_FILES} more` : '';
    const names = this.skipped.slice(0, MAX_LISTED_FILES).join(', ');
    this.skippedNoteAt ??= this.notes.length;
    this.notes[this.skippedNoteAt] = `Passed over as no log: ${names}${more}.`;
  }
}
