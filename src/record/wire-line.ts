import { isoTime } from './iso-time.js';
import { quote } from './quote.js';
import type { Source } from './source.js';

/**
 * Completes a brief line to a line in the wire format. A brief line leaves out what a chunk's
 * columns hold anyway, which is most of a typical record: it is the message as JSON, a tab, and the
 * fields that follow `session` and `app`.
 */
export type CompleteLine = (
  source: Source,
  sequence: number,
  time: number,
  brief: string,
) => string;

/** Neighbouring records share most of their line, so the function keeps those parts. */
export function lineCompleter(): CompleteLine {
  let lastSource: Source | undefined;
  let lastTime: number | undefined;
  let beforeSequence = '';
  let beforeMessage = '';
  let afterMessage = '';

  return (source, sequence, time, brief) => {
    if (source !== lastSource || time !== lastTime) {
      lastSource = source;
      lastTime = time;
      beforeSequence = `{"id":"${source.writer}:`;
      // `join` makes a flat string, where `+` makes a tree that is walked again for each line.
      beforeMessage = [
        `","time":"${isoTime(time)}"`,
        `"level":${quote(source.level.name)}`,
        `"logger":${quote(source.logger)}`,
        '"message":',
      ].join();
      afterMessage = `,"session":"${source.session}"`;
      if (source.appJson) afterMessage += `,"app":${source.appJson}`;
    }
    const tab = brief.indexOf('\t');
    const message = brief.slice(0, tab);
    const otherFields = brief.slice(tab + 1);
    return `${beforeSequence}${sequence}${beforeMessage}${message}${afterMessage}${otherFields}}\n`;
  };
}
