import type { MapRow, UploadRow } from '../protocol/collector-api.js';
import type { Destination } from './delivery/destination.js';
import type { Settings } from './options.js';
import type { OrderBook } from './orders/order-book.js';
import type { Archive } from './search/archive.js';
import type { Shelf } from './shelf.js';

/** All that a collector reads back: its own folder, or a database that collectors share. */
export interface BackEnd {
  archive: Archive;
  uploads: Shelf<UploadRow>;
  maps: Shelf<MapRow>;
  orders: OrderBook;
}

/** A destination that a collector with no folder can read from. */
export interface ReadableDestination extends Destination {
  backEnd(settings: Pick<Settings, 'maxSearchSeconds' | 'onError'>): BackEnd;
}

export const isReadable = (destination: Destination): destination is ReadableDestination =>
  'backEnd' in destination;
