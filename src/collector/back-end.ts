import type { MapRow, UploadRow } from '../protocol/collector-api.js';
import type { BlobStore } from './blob-store.js';
import type { Destination } from './delivery/destination.js';
import type { Visits } from './journal/subject.js';
import type { Settings } from './options.js';
import type { OrderStore } from './orders/order-store.js';
import type { Archive } from './search/archive.js';

/** Small JSON rows of what people decided. A change is durable, and listed, once it resolves. */
export interface RowStore<Row extends { id: string }> {
  /** In no order. */
  list(): Promise<Row[]>;
  /** Replaces the rows that have the same ids. */
  put(rows: readonly Row[]): Promise<void>;
  remove(ids: readonly string[]): Promise<void>;
}

/** All that a collector reads back: its own folder, or a database that collectors share. */
export interface BackEnd {
  archive: Archive;
  uploads: BlobStore<UploadRow>;
  maps: BlobStore<MapRow>;
  orders: OrderStore;
  store<Row extends { id: string }>(name: string): RowStore<Row>;
  /** The sessions of the person with that name. */
  visitsOf(name: string): Promise<Visits>;
}

/** A destination that a collector with no folder can read from. */
export interface ReadableDestination extends Destination {
  backEnd(settings: Pick<Settings, 'maxSearchSeconds' | 'onError'>): BackEnd;
}

export const isReadable = (destination: Destination): destination is ReadableDestination =>
  'backEnd' in destination;
