import type { Part } from '../../protocol/messages.js';
import { type Chunk, ChunkBuilder, entriesOf, weightOf } from '../../record/chunk.js';
import { type Source, unpackSource } from '../../record/source.js';

/** A chunk of this weight makes a good row by itself. */
const LARGE_CHUNK_CHARS = 24_000;

/** A chunk tells sources apart by identity, so equal ones from different chunks become one. */
export function joinChunks(chunks: readonly Chunk[]): Chunk {
  const builder = new ChunkBuilder();
  const known = new Map<string, Source>();
  for (const chunk of chunks) {
    const sources = chunk.sources.map((stored) => {
      const key = JSON.stringify(stored);
      const source = known.get(key) ?? unpackSource(stored);
      known.set(key, source);
      return source;
    });
    for (const { source, sequence, time, text, stored = text } of entriesOf(chunk, sources)) {
      builder.add(source, sequence, time, stored);
    }
  }
  return builder.build();
}

/** Joins each log's small chunks, so that a commit of many lone records writes one row. */
export function joinParts(parts: readonly Part[]): Part[] {
  const runs: { first: Part; chunks: Chunk[] }[] = [];
  /** By file, the run that the next small chunk may join. */
  const openRuns = new Map<string, (typeof runs)[number]>();
  for (const part of parts) {
    const { log, chunk } = part;
    const isSmall = !!chunk && weightOf(chunk) < LARGE_CHUNK_CHARS;
    const open = openRuns.get(log.rules.file);
    if (isSmall && open?.first.log === log) {
      open.chunks.push(chunk);
      continue;
    }
    const run = { first: part, chunks: chunk ? [chunk] : [] };
    runs.push(run);
    if (isSmall) openRuns.set(log.rules.file, run);
    else openRuns.delete(log.rules.file);
  }
  return runs.map(({ first, chunks }) =>
    chunks.length > 1 ? { ...first, chunk: joinChunks(chunks) } : first,
  );
}
