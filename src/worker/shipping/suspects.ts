/** The lines that the server has refused when they were sent alone, in the order of refusal. */
export class Suspects {
  readonly lines: string[] = [];
  #overtakenCount = 0;

  /** The server has taken a request, so it was working after it refused all of these. */
  markOvertaken(): void {
    this.#overtakenCount = this.lines.length;
  }

  /** Those that were refused before the server last took something. */
  get overtaken(): string[] {
    return this.lines.slice(0, this.#overtakenCount);
  }

  /** How many it has refused since then. */
  get streak(): number {
    return this.lines.length - this.#overtakenCount;
  }
}
