import { pageState } from '../../platform/page-state.js';
import { SEVERITIES, severityOf } from '../../reading/levels.js';
import type { LogEvent } from '../../record/event.js';
import type { Level } from '../../record/level.js';
import type { LogRecord } from '../../record/record.js';

/** The wire format has a level's name only. One that this process hasn't defined counts as INFO. */
function levelOf(name: string): Level {
  const custom = pageState().customLevels.find((level) => level.name === name);
  return custom ?? { name, value: SEVERITIES[severityOf(name)]!.value };
}

/** A file can hold a value that is nested deeper than `JSON.stringify` goes. */
function toJson(value: unknown): string | undefined {
  try {
    return JSON.stringify(value);
  } catch {
    return '"[too deep]"';
  }
}

/** A record as the page's filters and layouts expect it. */
export function toEvent({
  id,
  time,
  level,
  logger,
  message,
  session,
  mdc,
  ndc,
  data,
  error,
}: LogRecord): LogEvent {
  const [, writer = id, sequence = 0] = /^(.*):(\d+)$/s.exec(id) ?? [];
  return {
    writer,
    sequence: Number(sequence),
    time: Date.parse(time),
    level: levelOf(level),
    logger,
    message,
    session,
    mdc,
    mdcJson: toJson(mdc),
    ndc,
    data,
    dataJson: toJson(data),
    error,
    errorJson: toJson(error),
    callStack: undefined,
  };
}
