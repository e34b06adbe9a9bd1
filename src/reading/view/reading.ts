import type { Settings } from '../logs.js';
import { RecordTable } from './record-table.js';
import type { Source, SourceState } from './source.js';

/** What a reading tells, and asks of, the view that it is for. */
export interface ReadingListener {
  updated(): void;
  restart(): void;
  /** The characters that the view's other sources hold. */
  otherChars(): number;
}

/** One pass over a source, with one choice of settings. */
export class Reading {
  readonly table = new RecordTable();
  state: SourceState = { progress: 0, warnings: [] };
  /** Why it ended early. */
  error: string | undefined;
  private readonly aborter = new AbortController();

  constructor(
    readonly source: Source,
    readonly settings: Settings,
    private readonly listener: ReadingListener,
  ) {}

  async start(replaced?: RecordTable): Promise<void> {
    const { table, settings, listener } = this;
    const { signal } = this.aborter;
    try {
      await this.source.read({
        table,
        replaced,
        settings,
        signal,
        heldChars: () => table.chars + listener.otherChars(),
        update: (state) => this.update(state),
        restart: () => signal.aborted || listener.restart(),
      });
    } catch (error) {
      this.fail(error);
    }
  }

  fail(error: unknown): void {
    this.error = error instanceof Error ? error.message : String(error);
    const warnings = [...this.state.warnings, this.error];
    this.update({ progress: undefined, isLive: false, warnings });
  }

  stop(): void {
    this.aborter.abort();
  }

  private update(state: Partial<SourceState> = {}): void {
    if (this.aborter.signal.aborted) return;
    this.state = { ...this.state, ...state };
    this.listener.updated();
  }
}
