import { pageState } from '../../platform/page-state.js';
import { SEVERITIES, severityOf } from '../../reading/levels.js';
import type { LogEvent } from '../../record/event.js';
import { INFO, type Level } from '../../record/level.js';
import type { LogRecord } from '../../record/record.js';

/** The wire format has a level's name only. One that this process hasn't defined counts as INFO. */
function levelOf(name: string): Level {
  const custom = pageState().customLevels.find((level) => level.name === name);
  return custom ?? { name, value: (SEVERITIES[severityOf(name)] ?? INFO).value };
}

/** Any sender may put anything under `app`. Layouts and tables are promised an object of texts. */
function appOf({ app }: LogRecord): LogEvent['app'] {
  if (typeof app !== 'object' || app === null) return undefined;
  return Object.fromEntries(Object.entries(app).filter(([, value]) => typeof value === 'string'));
}

/** A record as the page's filters and layouts expect it. */
export function toEvent(record: LogRecord): LogEvent {
  const { id, time, level, logger, message, session, browser, mdc, ndc, data, error } = record;
  const [, writer = id, sequence = 0] = /^(.*):(\d+)$/s.exec(id) ?? [];
  const app = appOf(record);
  return {
    writer,
    sequence: Number(sequence),
    time: Date.parse(time),
    level: levelOf(level),
    logger,
    message,
    session,
    app,
    appJson: JSON.stringify(app),
    browser: typeof browser === 'string' ? browser : undefined,
    mdc,
    mdcJson: JSON.stringify(mdc),
    ndc,
    data,
    dataJson: JSON.stringify(data),
    error,
    errorJson: JSON.stringify(error),
    callStack: undefined,
  };
}
