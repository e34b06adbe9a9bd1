import { harmless } from '../../layouts/harmless.js';
import type { Batch, Logs } from '../../reading/logs.js';
import { FLAGS } from './source-flags.js';

/** Work that is done sooner shows no progress. */
const QUIET_MS = 1000;
const REDRAW_MS = 200;
const CLEAR_LINE = '\r\x1b[K';
/** Of so many sources that make one assumption, each is named. */
const MAX_NAMED_SOURCES = 3;

/** Whether logs that have been read held nothing at all. */
export const isBlank = ({ sources }: Logs): boolean =>
  sources.every(({ format, meta }) => !format && !meta);

/** Tells on the standard error what the reading of logs assumes, what it misses, and how far it is. */
export class StatusPrinter {
  private readonly printed = new Set<string>();
  private readonly timesAssumed = new Map<string, number>();
  private nextDrawAt = performance.now() + QUIET_MS;
  private isDrawn = false;

  constructor(private readonly logs: Logs) {}

  /** Call it for each batch. */
  update({ progress, isCaughtUp }: Batch): void {
    this.printAssumptions();
    if (isCaughtUp) this.printDiagnostics();
    if (!progress || progress === 1) return this.clear();
    if (!process.stderr.isTTY || performance.now() < this.nextDrawAt) return;
    process.stderr.write(`${CLEAR_LINE}Reading… ${Math.floor(progress * 100)}%`);
    this.isDrawn = true;
    this.nextDrawAt = performance.now() + REDRAW_MS;
  }

  /** Takes the progress off the terminal, so that something else can be printed. */
  clear(): void {
    if (this.isDrawn) process.stderr.write(CLEAR_LINE);
    this.isDrawn = false;
  }

  /** Tells the rest. After damage, or with nothing to read, the command will end in failure. */
  finish(): void {
    const { sources, warnings } = this.logs;
    this.clear();
    this.printAssumptions();
    this.printDiagnostics();
    if (isBlank(this.logs) && !this.printed.size)
      this.print(`${sources[0]?.name ?? 'The log'} is empty.`);
    const hasLostText = sources.some(({ assumptions }) =>
      assumptions.some(({ setting }) => setting === 'encoding'),
    );
    if (warnings.length || hasLostText || isBlank(this.logs)) process.exitCode = 1;
  }

  private printAssumptions(): void {
    for (const { name, assumptions } of this.logs.sources) {
      for (const { setting, text } of assumptions) {
        const sentence = `${name}: ${text} To change that, use --${FLAGS[setting]}.`;
        if (this.printed.has(sentence)) continue;
        const count = (this.timesAssumed.get(text) ?? 0) + 1;
        this.timesAssumed.set(text, count);
        if (count <= MAX_NAMED_SOURCES) this.print(sentence);
        else this.print(`Further logs: ${text}`);
        this.printed.add(sentence);
      }
    }
  }

  private printDiagnostics(): void {
    for (const sentence of [...this.logs.notes, ...this.logs.warnings]) this.print(sentence);
  }

  private print(sentence: string): void {
    if (this.printed.has(sentence)) return;
    this.printed.add(sentence);
    this.clear();
    console.error('logspool: %s', harmless(sentence).replaceAll('\n', ' '));
  }
}
