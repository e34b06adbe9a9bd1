import type { Command, LogSpec, Part } from '../../protocol/messages.js';
import type { StoredFile, StoredLog } from '../../protocol/schema.js';
import { type Chunk, entriesOf, type Entry } from '../../record/chunk.js';
import type { Placement, Roller } from '../../rolling/contract.js';
import { createRoller } from '../../rolling/roller.js';
import type { Draft } from '../storage/draft.js';
import { applyChoice } from './consent.js';
import { awaitsShipping, hasBacklog, withhold } from './cursor.js';
import { byteLength, FULL_ROW_BYTES, isRepeat, putRow } from './rows.js';

/** The entries that are gathered for the active file's next row. */
interface OpenRow {
  entries: Entry[];
  size: number;
  repeats: boolean;
}

const emptyRow = (): OpenRow => ({ entries: [], size: 0, repeats: false });

const isAscii = (text: string): boolean => byteLength(text) === text.length;

/** The stored log, begun or brought up to date with the page's settings. */
function logFor(draft: Draft, spec: LogSpec): StoredLog {
  const id = spec.rules.file;
  const log = draft.logs.get(id) ?? draft.edit({ id, spec });
  if (JSON.stringify(log.spec) !== JSON.stringify(spec)) draft.edit(log).spec = spec;
  draft.logs.set(id, log);
  return log;
}

/** Appends to one log in a draft, and rolls and prunes its files on the way. */
class LogWriter {
  readonly #draft: Draft;
  readonly #part: Part;
  readonly #log: StoredLog;
  readonly #roller: Roller;
  /** The active file has been written since the user's last choice. */
  readonly #followsChoice: boolean;
  #active: StoredFile;
  #row = emptyRow();

  constructor(draft: Draft, part: Part) {
    this.#draft = draft;
    this.#part = part;
    this.#log = logFor(draft, part.log);
    this.#roller = createRoller(part.log.rules);
    const [active] = this.#filesIn('active');
    this.#followsChoice = !!active && active.modified >= (draft.head.choice?.time ?? 0);
    this.#active = active ?? this.#createFile(part.time);
    if (!active) this.#addText(part.header, part.time);
  }

  append(chunk: Chunk): void {
    const roller = this.#roller;
    const entries = entriesOf(chunk);
    const isAllAscii = isAscii(chunk.text) && isAscii(chunk.sources.join());
    let before: Entry | undefined;
    for (const entry of entries) {
      if (roller.dueBefore(this.#active, entry.time)) this.#roll(entry.time);
      this.#add(entry, isAllAscii ? entry.text.length : byteLength(entry.text));
      this.#row.repeats ||= isRepeat(before, entry);
      before = entry;
      if (roller.dueAfter(this.#active)) this.#roll(entry.time);
    }
    const wireFormat = before?.source?.wireFormat;
    if (this.#log.wireFormat !== wireFormat) this.#draft.edit(this.#log).wireFormat = wireFormat;
    // As a rule nothing has rolled, and the chunk can be stored just as it came.
    const row = this.#row.entries;
    const isWhole = row.length === entries.length && row[0] === entries[0];
    this.#endRow(isWhole ? chunk : undefined);
  }

  obey(command: Command): void {
    const active = this.#active;
    const { time, header, footer } = this.#part;
    if (command === 'roll') this.#roll(time);
    if (command === 'tick' && this.#roller.dueBefore(active, time)) this.#roll(time);
    if (command === 'header' && active.chars !== header?.length) this.#addText(header, time);
    if (command === 'footer') this.#addText(footer, time);
    if (command === 'truncate') {
      this.#endRow();
      this.#prune(active);
      this.#beginFile(time);
    }
    this.#endRow();
  }

  #filesIn(state: StoredFile['state']): StoredFile[] {
    return this.#draft.filesOf(this.#log.id).filter((file) => file.state === state);
  }

  #add(entry: Entry, bytes: number): void {
    const file = this.#active;
    this.#row.entries.push(entry);
    this.#row.size += bytes;
    file.size += bytes;
    file.chars += entry.text.length;
    file.modified = entry.time;
    if (entry.time < (file.oldest ?? 0)) file.oldest = entry.time;
    if (entry.source) file.records++;
    if (awaitsShipping(entry.source, this.#log.spec.ship)) file.unshipped++;
  }

  #addText(text: string | undefined, time: number): void {
    if (text) this.#add({ source: undefined, sequence: 0, time, text }, byteLength(text));
  }

  #isWithheld(): boolean {
    if (this.#draft.consent !== 'ship') return true;
    // A row from just before consent came must not take the cursor past records from after it.
    const wouldSkipOthers = this.#followsChoice && hasBacklog(this.#active);
    return !!this.#log.spec.consent && !wouldSkipOthers;
  }

  #endRow(chunk?: Chunk): void {
    const draft = this.#draft;
    const { entries, size, repeats } = this.#row;
    if (!entries.length) return;
    const file = draft.edit(this.#active);
    const isWithheld = this.#isWithheld();
    putRow(draft, { file: file.id, start: file.end, size, repeats }, entries, chunk);
    file.end += entries.length;
    file.touched = Date.now();
    if (this.#log.spec.ship) file.owed = true;
    if (isWithheld) withhold(draft, file);
    if (file.looseRows || size < FULL_ROW_BYTES) file.looseRows++;
    else file.looseFrom = file.end;
    this.#row = emptyRow();
  }

  #createFile(time: number): StoredFile {
    const draft = this.#draft;
    draft.head.lastFileId++;
    const file: StoredFile = {
      ...this.#roller.begin(this.#filesIn('archived'), time),
      id: draft.head.lastFileId,
      log: this.#log.id,
      state: 'active',
      size: 0,
      chars: 0,
      start: 0,
      end: 0,
      records: 0,
      shipped: 0,
      unshipped: 0,
      oldest: time,
      modified: time,
      touched: Date.now(),
      looseFrom: 0,
      looseRows: 0,
      packedTo: 0,
    };
    draft.files.set(file.id, draft.edit(file));
    return file;
  }

  #beginFile(time: number): void {
    this.#active = this.#createFile(time);
    this.#addText(this.#part.header, time);
  }

  #roll(time: number): void {
    const active = this.#draft.edit(this.#active);
    const archives = this.#filesIn('archived');
    if (!active.records) {
      Object.assign(active, this.#roller.begin(archives, time));
      return;
    }
    this.#addText(this.#part.footer, time);
    this.#endRow();
    active.state = 'archived';
    this.#rename([...archives, active], time);
    this.#beginFile(time);
  }

  /** The new names go into the log's record, so that a roll is one write however many there are. */
  #rename(archives: readonly StoredFile[], time: number): void {
    const newPlaces = this.#roller.roll(archives, time);
    const places = new Map<number, Placement>();
    archives.forEach((file, index) => {
      const place = newPlaces[index];
      if (!place) return this.#prune(file);
      places.set(file.id, place);
      Object.assign(file, place);
    });
    this.#draft.edit(this.#log).places = places;
  }

  /** A file leaves the list at once, but its records stay until the server has them. */
  #prune(file: StoredFile): void {
    const isOwed = (this.#log.spec.ship || file.owed) && hasBacklog(file);
    if (isOwed) this.#draft.edit(file).state = 'retired';
    else this.#draft.removeFile(file);
  }
}

/** Applies one part of a batch to the draft. */
export function writePart(draft: Draft, part: Part): void {
  if (part.log.choice) applyChoice(draft, part.log.choice);
  if (draft.consent === 'none' || part.log.consent === 'none') return;
  const writer = new LogWriter(draft, part);
  if (part.chunk) writer.append(part.chunk);
  else writer.obey(part.command ?? 'open');
}
