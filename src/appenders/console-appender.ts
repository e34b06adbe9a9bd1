import { type Appender, appenderBase, type AppenderOptions } from '../loggers/appender.js';
import { type ConsoleMethod, print } from '../platform/print.js';
import type { LogEvent } from '../record/event.js';
import type { Layout } from '../record/layout.js';
import { ERROR, INFO, type Level, WARN } from '../record/level.js';

/** The options of `consoleAppender`. */
export interface ConsoleAppenderOptions extends AppenderOptions {
  /** Formats the line. The default is `LEVEL logger - message`. */
  layout?: Layout;
}

const defaultLayout: Layout = ({ level, logger, message }) =>
  `${level.name} ${logger} - ${message}\n`;

const objectsOf = ({ data, error }: LogEvent): unknown[] =>
  [data, error].filter((object) => object !== undefined);

function methodFor({ value }: Level): ConsoleMethod {
  if (value < INFO.value) return 'debug';
  if (value < WARN.value) return 'info';
  return value < ERROR.value ? 'warn' : 'error';
}

/** Writes to the console method of the record's level. Data and errors stay objects to inspect. */
export function consoleAppender(options: ConsoleAppenderOptions = {}): Appender {
  return {
    ...appenderBase('consoleAppender', options, 'layout'),
    append(event) {
      // `captureConsole` has left that line on the console already.
      if (event.logger === 'capture.console') return;
      const { layout = defaultLayout } = options;
      // The console shows the error itself, so a text layout need not print its stack.
      const shown = layout.wireFormat ? event : { ...event, errorJson: undefined };
      const objects = layout.wireFormat ? [] : objectsOf(event);
      print(methodFor(event.level), layout(shown).replace(/\n$/, ''), ...objects);
    },
  };
}
