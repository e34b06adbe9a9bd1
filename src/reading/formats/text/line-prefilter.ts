import type { LinePattern } from './line-pattern.js';

const MAX_LEVELS = 12;
const UP_TO_MINUTE = /^.*?:\d\d/;

/**
 * Knows, without taking it apart, a line that begins a record of an unwanted level. The first line
 * of each minute is not known, so that the clock still sees midnight and the end of summer time.
 */
export class LinePrefilter {
  /** As the lines spell them. */
  private readonly levels = new Set<string>();
  private head: RegExp | undefined;
  private minute = '';
  private minuteAt = 0;

  constructor(readonly pattern: LinePattern) {}

  /** Call it for a line that was read in full, and had an unwanted level. */
  learn(head: RegExpExecArray): void {
    const { pattern, levels } = this;
    const date = pattern.textOf(head, 'date');
    this.minute = UP_TO_MINUTE.exec(date)?.[0] ?? date;
    this.minuteAt = head[0].indexOf(date);
    const level = pattern.textOf(head, 'level');
    if (!level || levels.has(level) || levels.size >= MAX_LEVELS) return;
    levels.add(level);
    this.head = pattern.headWithLevels([...levels]);
  }

  isUnwanted(line: string): boolean {
    // In V8, this is several times as fast as `startsWith`.
    if (!this.head || line.indexOf(this.minute, this.minuteAt) !== this.minuteAt) return false;
    this.head.lastIndex = 0;
    return this.head.test(line);
  }
}
