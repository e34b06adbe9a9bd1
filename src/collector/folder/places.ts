import { open } from 'node:fs/promises';
import type { LogRecord } from '../../record/record.js';
import type { Segment } from '../journal/segment.js';
import { ignoreMissing } from '../trouble.js';
import { readRecordAt } from './read-blocks.js';

/** Where a record's line starts. */
export interface Place {
  segment: Segment;
  offset: number;
}

/** Each may be megabytes long. */
const READS_AT_ONCE = 8;

/** What `pick` takes from the record at each place. A place whose record is gone is left out. */
export async function readPlaces<Picked>(
  places: readonly Place[],
  pick: (record: LogRecord) => Picked,
): Promise<Map<Place, Picked>> {
  const picked = new Map<Place, Picked>();

  async function readFrom(segment: Segment): Promise<void> {
    const file = await open(segment.path).catch(ignoreMissing);
    if (!file) return;
    // The readers share one iterator, so each place is read once.
    const unread = places.filter((place) => place.segment === segment).values();
    const reader = async (): Promise<void> => {
      for (const place of unread) {
        const record = await readRecordAt(file, place.offset);
        if (record) picked.set(place, pick(record));
      }
    };
    await Promise.all(Array.from({ length: READS_AT_ONCE }, reader)).finally(() => file.close());
  }

  for (const segment of new Set(places.map((place) => place.segment))) await readFrom(segment);
  return picked;
}
