import { constants } from 'node:fs';
import { open, stat } from 'node:fs/promises';
import { basename, resolve } from 'node:path';
import { type ByteSize, checkCount, checkType, invalid, toBytes } from '../../../options/check.js';
import type { Subject } from '../../../protocol/collector-api.js';
import type { LogEvent } from '../../../record/event.js';
import type { Layout } from '../../../record/layout.js';
import { checkDatePattern } from '../../../rolling/check-date-pattern.js';
import type { RolledFile, RollingRules } from '../../../rolling/contract.js';
import { createRoller } from '../../../rolling/roller.js';
import {
  type Delivery,
  type Destination,
  destinationBase,
  type DestinationErasure,
  type DestinationOptions,
  PartlyWrittenError,
} from '../../delivery/destination.js';
import { appendDurably, cutTornLine } from '../../journal/durable.js';
import { SEGMENT_NAME } from '../../journal/segment.js';
import { serial } from '../../serial.js';
import { ignoreMissing } from '../../trouble.js';
import { eraseFromLog } from './erase-from-log.js';
import { FileSet } from './file-set.js';
import { format } from '../format.js';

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

/** Opened anew each time, so that a tool such as logrotate may move the file. */
async function append(path: string, text: string, cutsTornLine: boolean): Promise<void> {
  const file = await open(path, constants.O_RDWR | constants.O_CREAT);
  try {
    const size = cutsTornLine ? await cutTornLine(file) : (await file.stat()).size;
    await appendDurably(file, size, Buffer.from(text));
  } finally {
    await file.close();
  }
}

/** The working part of a destination that writes a log under those rules. */
export function rollingDestination(
  rules: RollingRules,
  layout: Layout | undefined,
  rollsBefore?: (event: LogEvent) => boolean,
): Pick<Destination, 'open' | 'write' | 'erase'> {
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
          await append(active.name, pending + (layout?.footer?.() ?? ''), isNdjson);
          written.push(...deliveries.slice(written.length, index));
          await files.roll(time);
          active = await current(time);
          pending = '';
        }
        const addition = active.size ? text : (layout?.header?.() ?? '') + text;
        pending += addition;
        active.size += Buffer.byteLength(addition);
      }
      await append(active.name, pending, isNdjson);
    } catch (error) {
      throw new PartlyWrittenError(written, error);
    }
  }

  async function erase(subject: Subject): Promise<DestinationErasure> {
    if (!isNdjson)
      return { count: 0, unreached: `the text in ${file} doesn't say whose each line is` };
    let count = 0;
    for (const path of await files.paths()) count += await eraseFromLog(path, subject);
    return { count };
  }

  return {
    open: () => files.open(),
    write: (deliveries) => inTurn(() => write(deliveries)),
    erase: (subject) => inTurn(() => erase(subject)),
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
