export { type Collector, createCollector } from './create-collector.js';
export {
  type Delivery,
  type Destination,
  type DestinationOptions,
  RefusedRecordError,
} from './delivery/destination.js';
export type { CollectorOptions } from './options.js';
export type { OrderRequest, StandingOrder } from './orders.js';
