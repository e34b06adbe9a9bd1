import { quote } from './quote.js';

/**
 * Completes a brief line to a line in the wire format. A brief line leaves out what a chunk's
 * columns hold anyway, which is most of a typical record: it is the message as JSON, a tab, and the
 * fields that follow `session`.
 */
export type CompleteLine = (
  source: readonly [
    writer: string,
    session: string,
    logger: string,
    levelName: string,
    ...unknown[],
  ],
  sequence: number,
  time: number,
  brief: string,
) => string;

/** Neighbouring records share most of their line, so the function keeps those parts. */
export function lineCompleter(): CompleteLine {
  let last: readonly unknown[] = [];
  let lastTime: number | undefined;
  let second: number | undefined;
  let secondText = '';
  let start = '';
  let middle = '';
  let session = '';

  return (source, sequence, time, brief) => {
    const isAlike = source === last || source.every((field, index) => field === last[index]);
    if (!isAlike || time !== lastTime) {
      if (second !== (second = Math.floor(time / 1000)))
        secondText = new Date(time).toISOString().slice(0, -4);
      const milliseconds = `${1000 + Math.floor(time - second * 1000)}`.slice(1);
      start = `{"id":"${source[0]}:`;
      // `join` makes a flat string, where `+` makes a tree that is walked again for each line.
      middle = [
        '","time":"',
        secondText,
        milliseconds,
        'Z","level":',
        quote(source[3]),
        ',"logger":',
        quote(source[2]),
        ',"message":',
      ].join('');
      session = `,"session":"${source[1]}"`;
      last = source;
      lastTime = time;
    }
    const tab = brief.indexOf('\t');
    return `${start}${sequence}${middle}${brief.slice(0, tab)}${session}${brief.slice(tab + 1)}}\n`;
  };
}
