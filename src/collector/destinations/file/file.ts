import { constants } from 'node:fs';
import { open, stat } from 'node:fs/promises';
import { basename, resolve } from 'node:path';
import { type ByteSize, checkCount, checkType, invalid, toBytes } from '../../../options/check.js';
import type { LogEvent } from '../../../record/event.js';
import type { Layout } from '../../../record/layout.js';
import { checkDatePattern } from '../../../options/check-date-pattern.js';
import type { RolledFile, RollingRules } from '../../../rolling/contract.js';
import { createRoller } from '../../../rolling/roller.js';
import {
  type Delivery,
  type Destination,
  destinationBase,
  type DestinationOptions,
  PartlyWrittenError,
} from '../../delivery/destination.js';
import { appendDurably, cutTornLine } from '../../journal/durable.js';
import { SEGMENT_NAME } from '../../journal/segment.js';
import { serial } from '../../serial.js';
import { ignoreMissing } from '../../errors.js';
import { format } from '../format.js';
import { FileSet } from './file-set.js';
import { LogEraser } from './log-eraser.js';

/** The options of `fileDestination`. With no `layout`, it writes NDJSON. */
export interface FileDestinationOptions extends DestinationOptions {
  /** The active file's path. */
  file: string;
  /** By default the file doesn't roll by size. */
  maxFileSize?: ByteSize;
  /** Rolls when this date changes on the collector's clock, and adds it to the archive's name. */
  datePattern?: string;
  /** Names the archives, with `%d{…}` and `%i`. Those that end in `.gz` are compressed. */
  fileNamePattern?: string;
  /** How many archives are kept. By default, all. */
  maxBackups?: number;
}

function toRules({
  file,
  maxFileSize,
  datePattern,
  fileNamePattern,
  maxBackups,
}: FileDestinationOptions): RollingRules {
  if (!file || typeof file !== 'string') invalid('file.file', file, 'a path');
  checkCount('file.maxBackups', maxBackups);
  checkType('file.fileNamePattern', fileNamePattern, 'string');
  if (datePattern !== undefined) checkDatePattern('file.datePattern', datePattern);
  return {
    file: resolve(file),
    maxFileSize: maxFileSize === undefined ? undefined : toBytes('file.maxFileSize', maxFileSize),
    datePattern,
    fileNamePattern: fileNamePattern && resolve(fileNamePattern),
    maxBackups,
  };
}

/** A second writer, as in a rolling deploy, must not be overwritten. Windows can't cut such a file. */
const APPEND_FLAG = process.platform === 'win32' ? 0 : constants.O_APPEND;

/** The working part of a destination that writes a log under those rules. */
export function rollingDestination(
  rules: RollingRules,
  layout: Layout | undefined,
  rollsBefore?: (event: LogEvent) => boolean,
): Pick<Destination, 'open' | 'write' | 'erase' | 'expire'> {
  const { file, fileNamePattern } = rules;
  if (SEGMENT_NAME.test(basename(file)))
    invalid('file.file', file, "none of the collector's own files");
  if (fileNamePattern?.endsWith('.zip'))
    invalid('file.fileNamePattern', fileNamePattern, 'plain or end in .gz');
  const roller = createRoller(rules);
  const files = new FileSet(rules.file, roller);
  const inTurn = serial();
  // Another layout's text need not end in a newline.
  const isNdjson = !layout || !!layout.wireFormat;
  const eraser = new LogEraser(file, files, isNdjson);
  let mayBeTorn = true;

  /** Opened anew each time, so that a tool such as logrotate may move the file. */
  async function append(path: string, text: string): Promise<void> {
    const log = await open(path, constants.O_RDWR | constants.O_CREAT | APPEND_FLAG);
    try {
      const size = isNdjson && mayBeTorn ? await cutTornLine(log) : (await log.stat()).size;
      mayBeTorn = true;
      await appendDurably(log, size, Buffer.from(text));
      mayBeTorn = false;
    } finally {
      await log.close();
    }
  }

  async function current(time: number): Promise<RolledFile> {
    const active = await files.active(time);
    return { ...active, size: (await stat(active.name).catch(ignoreMissing))?.size ?? 0 };
  }

  async function write(deliveries: readonly Delivery[]): Promise<void> {
    const items = deliveries.map((delivery) => ({ delivery, text: format(layout, delivery) }));
    const time = Date.now();
    const written: Delivery[] = [];
    try {
      let active = await current(time);
      let pending = '';
      for (const [index, { delivery, text }] of items.entries()) {
        const isAsked = active.size > 0 && rollsBefore?.(delivery.event);
        if (isAsked || roller.dueBefore(active, time) || roller.dueAfter(active)) {
          await append(active.name, pending + (layout?.footer?.() ?? ''));
          written.push(...deliveries.slice(written.length, index));
          await files.roll(time);
          active = await current(time);
          pending = '';
        }
        const addition = active.size ? text : (layout?.header?.() ?? '') + text;
        pending += addition;
        active.size += Buffer.byteLength(addition);
      }
      await append(active.name, pending);
    } catch (error) {
      throw new PartlyWrittenError(written, error);
    }
  }

  return {
    open: () => files.open(),
    write: (deliveries) => inTurn(() => write(deliveries)),
    erase: (subject) => inTurn(() => eraser.erase(subject)),
    expire: (before) => inTurn(() => eraser.expire(before)),
  };
}

/** One more log on disk, named and rolled as log4j's file appenders do it. */
export function fileDestination(options: FileDestinationOptions): Destination {
  const base = destinationBase(
    'file',
    options,
    'file maxFileSize datePattern fileNamePattern maxBackups',
  );
  return { ...base, ...rollingDestination(toRules(options), options.layout) };
}
