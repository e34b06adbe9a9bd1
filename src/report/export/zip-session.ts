import { redactorOf, type Spool } from '../../loggers/spool.js';
import { plainJson } from '../../platform/plain-json.js';
import { MAX_VALUE_CHARS, shorten } from '../../values/serialise.js';
import type { ExportMeta } from './export-meta.js';
import { type Gzipped, gzipText } from './gzip-writer.js';
import type { PackedSession } from './pack-session.js';
import { zip } from './zip.js';

/** Makes `report.html`. */
export type Renderer = (meta: ExportMeta, gzippedNdjson: Uint8Array) => string;

/** What goes into a zip besides the records. */
export interface Extras extends Pick<ExportMeta, 'note' | 'reference'> {
  render: Renderer | undefined;
}

/** The export's zip. The note is masked and cut as a logged message would be. */
export async function zipSession(
  spool: Spool,
  packed: PackedSession,
  extras: Extras,
): Promise<Blob> {
  const { note, reference, render } = extras;
  const safeNote = note ? shorten(redactorOf(spool).maskText(note), MAX_VALUE_CHARS) : undefined;
  const meta = { ...packed.meta, note: safeNote, reference };
  const files: Record<string, Gzipped> = {
    'records.ndjson': packed.ndjson,
    'session.log': packed.readable,
    'meta.json': await gzipText(`${plainJson(meta, 2)}\n`),
  };
  if (render) files['report.html'] = await gzipText(render(meta, packed.ndjson.bytes));
  return zip(files, new Date(meta.exportedAt));
}
