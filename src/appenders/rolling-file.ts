import type { ShipOptions } from '../channel/ship-options.js';
import { storedLog } from '../channel/stored-log.js';
import { jsonLayout } from '../layouts/json-layout.js';
import { type Appender, appenderBase, type AppenderOptions } from '../loggers/appender.js';
import { spoolOf } from '../loggers/spool.js';
import { checkOptions } from '../options/check-options.js';
import { type ByteSize, toBytes } from '../options/check.js';
import type { Layout } from '../record/layout.js';
import { asLimit } from '../rolling/as-limit.js';

/** The options that every stored file takes. */
export interface StoredFileOptions extends AppenderOptions {
  /** The file's name in the store. The default is `app.log`. */
  file?: string;
  /** The default is `jsonLayout()`. */
  layout?: Layout;
  /** Also sends the file's records to a server. */
  ship?: ShipOptions;
}

/** The options of `rollingFile`. */
export interface RollingFileOptions extends StoredFileOptions {
  /** The file rolls once it has this size. The default is `'1MB'`, or no limit with a `datePattern`. */
  maxFileSize?: ByteSize;
  /** How many archives are kept, the newest ones. The default is 5; `Infinity` keeps all. */
  maxBackups?: number;
  /** Rolls when this date changes, and adds it to the archive's name: `"'.'yyyy-MM-dd"`. */
  datePattern?: string;
}

/** An appender that writes to a file in the store. */
export interface RollingFile extends Appender {
  /** Rolls now, after the records logged so far, unless the file holds none. */
  rollover(): void;
}

/** A file in IndexedDB that rolls by size, by date or by both. `fileAppender` has more ways. */
export function rollingFile(options: RollingFileOptions = {}): RollingFile {
  const base = appenderBase(
    'rollingFile',
    options,
    'file maxFileSize maxBackups datePattern layout ship',
  );
  const { file = 'app.log', datePattern, maxBackups = 5, layout = jsonLayout() } = options;
  const { maxFileSize = datePattern ? Infinity : '1MB' } = options;
  checkOptions('rollingFile', file, maxBackups, datePattern);
  const log = storedLog(
    {
      file,
      datePattern,
      maxFileSize: asLimit(toBytes('maxFileSize', maxFileSize)),
      maxBackups: asLimit(maxBackups),
    },
    layout,
    options.ship,
  );
  return {
    ...base,
    storedAs: file,
    open: (owner) => log.open(spoolOf(owner)),
    append: (event) => log.write(event),
    close: () => log.close(),
    rollover: () => log.command('roll'),
  };
}
