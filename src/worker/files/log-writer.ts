import type { Command, LogSpec, Part } from '../../protocol/messages.js';
import type { StoredFile, StoredLog } from '../../protocol/schema.js';
import { type Chunk, entriesOf, type Entry } from '../../record/chunk.js';
import { NOTICE_LOGGER } from '../../record/notice.js';
import type { Source } from '../../record/source.js';
import type { Placement, Roller } from '../../rolling/contract.js';
import { createRoller } from '../../rolling/roller.js';
import type { Draft } from '../storage/draft.js';
import { byteLength, isRepeat, putRow } from './rows.js';

/** A row of this size is not worth merging with others. */
export const FULL_ROW_BYTES = 24_000;

/** Whether a record counts in `unshipped`. */
export function awaitsShipping(source: Source | undefined, lowestLevel = -Infinity): boolean {
  return !!source && source.level.value >= lowestLevel && source.logger !== NOTICE_LOGGER;
}

function logOf(draft: Draft, spec: LogSpec): StoredLog {
  const id = spec.rules.file;
  const log = draft.logs.get(id) ?? draft.edit({ id, spec });
  if (JSON.stringify(log.spec) !== JSON.stringify(spec)) draft.edit(log).spec = spec;
  draft.logs.set(id, log);
  return log;
}

/** Appends to one log in a draft, and rolls and prunes its files on the way. */
class LogWriter {
  private readonly draft: Draft;
  private readonly part: Part;
  private readonly log: StoredLog;
  private readonly roller: Roller;
  private active!: StoredFile;
  /** The entries of the active file's next row. */
  private row: Entry[] = [];
  private rowBytes = 0;
  private repeats = false;

  constructor(draft: Draft, part: Part) {
    this.draft = draft;
    this.part = part;
    this.log = logOf(draft, part.log);
    this.roller = createRoller(part.log.rules);
    const active = this.filesIn('active')[0];
    if (active) this.active = active;
    else this.begin(part.time);
  }

  append(chunk: Chunk): void {
    const { roller, log } = this;
    const entries = entriesOf(chunk);
    const isAscii = [chunk.text, chunk.sources.join()].every(
      (text) => byteLength(text) === text.length,
    );
    let before: Entry | undefined;
    for (const entry of entries) {
      if (roller.dueBefore(this.active, entry.time)) this.roll(entry.time);
      this.add(entry, isAscii ? entry.text.length : byteLength(entry.text));
      this.repeats ||= isRepeat(before, entry);
      before = entry;
      if (roller.dueAfter(this.active)) this.roll(entry.time);
    }
    const wireFormat = before?.source?.wireFormat;
    if (log.wireFormat !== wireFormat) this.draft.edit(log).wireFormat = wireFormat;
    // As a rule nothing has rolled, and the chunk can be stored just as it came.
    this.endRow(
      this.row.length === entries.length && this.row[0] === entries[0] ? chunk : undefined,
    );
  }

  obey(command: Command): void {
    const { active, part } = this;
    if (command === 'roll' || (command === 'tick' && this.roller.dueBefore(active, part.time)))
      this.roll(part.time);
    if (command === 'header' && active.chars !== part.header?.length)
      this.addText(part.header, part.time);
    if (command === 'footer') this.addText(part.footer, part.time);
    if (command === 'truncate') {
      this.endRow();
      this.prune(active);
      this.begin(part.time);
    }
    this.endRow();
  }

  private filesIn(state: StoredFile['state']): StoredFile[] {
    return this.draft.filesOf(this.log.id).filter((file) => file.state === state);
  }

  private add(entry: Entry, bytes: number): void {
    const { active } = this;
    this.row.push(entry);
    this.rowBytes += bytes;
    active.size += bytes;
    active.chars += entry.text.length;
    active.modified = entry.time;
    if (entry.source) active.records++;
    if (awaitsShipping(entry.source, this.log.spec.ship?.level)) active.unshipped++;
  }

  private addText(text: string | undefined, time: number): void {
    if (text) this.add({ source: undefined, sequence: 0, time, text }, byteLength(text));
  }

  private endRow(chunk?: Chunk): void {
    const { draft, row, rowBytes, repeats } = this;
    if (!row.length) return;
    const file = draft.edit(this.active);
    putRow(draft, { file: file.id, start: file.end, size: rowBytes, repeats }, row, chunk);
    file.end += row.length;
    file.touched = Date.now();
    if (this.log.spec.ship) file.owed = true;
    if (file.looseRows || rowBytes < FULL_ROW_BYTES) file.looseRows++;
    else file.looseFrom = file.end;
    this.row = [];
    this.rowBytes = 0;
    this.repeats = false;
  }

  private begin(time: number): void {
    const { draft } = this;
    this.active = draft.edit({
      ...this.roller.begin(this.filesIn('archived'), time),
      id: ++draft.head.lastFileId,
      log: this.log.id,
      state: 'active',
      size: 0,
      chars: 0,
      start: 0,
      end: 0,
      records: 0,
      shipped: 0,
      unshipped: 0,
      modified: time,
      touched: Date.now(),
      looseFrom: 0,
      looseRows: 0,
      packedTo: 0,
    });
    draft.files.set(this.active.id, this.active);
    this.addText(this.part.header, time);
  }

  private roll(time: number): void {
    const { draft, active, roller } = this;
    const archives = this.filesIn('archived');
    if (!active.records) {
      Object.assign(draft.edit(active), roller.begin(archives, time));
      return;
    }
    this.addText(this.part.footer, time);
    this.endRow();
    draft.edit(active).state = 'archived';
    const files = [...archives, active];
    const places = new Map<number, Placement>();
    roller.roll(files, time).forEach((place, index) => {
      const file = files[index]!;
      if (!place) return this.prune(file);
      places.set(file.id, place);
      Object.assign(file, place);
    });
    draft.edit(this.log).places = places;
    this.begin(time);
  }

  /** A file leaves the list at once, but its records stay until the server has them. */
  private prune(file: StoredFile): void {
    if ((this.log.spec.ship || file.owed) && file.shipped < file.end)
      this.draft.edit(file).state = 'retired';
    else this.draft.removeFile(file);
  }
}

/** Applies one part of a batch to the draft. */
export function writePart(draft: Draft, part: Part): void {
  const writer = new LogWriter(draft, part);
  if (part.chunk) writer.append(part.chunk);
  else writer.obey(part.command ?? 'open');
}
