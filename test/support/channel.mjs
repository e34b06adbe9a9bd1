// For unit tests of the page's end of the store, and of the engine.
import { spoolOf } from '../../src/loggers/spool.ts';
import { ChunkBuilder, entriesOf } from '../../src/record/chunk.ts';
import { INFO } from '../../src/record/level.ts';

export const SOURCE = { writer: 'w', session: 's', logger: 'shop', level: INFO, wireFormat: false };

let spools = 0;

export const newSpool = () => spoolOf({ name: `test-${spools++}` });

export const textsOfChunk = (chunk) => entriesOf(chunk).map(({ text }) => text);

/** The batch's records, and its commands in brackets. */
export const textsOf = ({ parts }) =>
  parts.flatMap(({ chunk, command }) => (chunk ? textsOfChunk(chunk) : `[${command}]`));

/** A batch of these records for the log. */
export function batchOf(number, texts, log, writer = 'w') {
  const builder = new ChunkBuilder();
  const time = Date.now();
  for (const [at, text] of texts.entries()) {
    builder.add({ ...SOURCE, writer }, number * 1e5 + at, time, text);
  }
  const parts = [{ log, time, chunk: builder.build() }];
  return { format: 1, writer, number, confirmed: 0, parts };
}
