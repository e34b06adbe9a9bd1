export { type Collector, createCollector } from './create-collector.js';
export {
  type Delivery,
  type Destination,
  type DestinationErasure,
  type DestinationOptions,
  type DestinationReporter,
  PartlyWrittenError,
  RefusedRecordError,
  type WriteResult,
} from './delivery/destination.js';
export type { AlertMessage } from '../protocol/alerts-api.js';
export type { AlertOptions, CollectorOptions } from './options.js';
export type { OrderRequest, StandingOrder } from './orders/standing-order.js';
export type { SubjectInput } from './subject.js';
export type {
  Erasure,
  ErrorGroup,
  ErrorState,
  ReleaseRow,
  SessionRow,
  Subject,
  UploadRow,
} from '../protocol/collector-api.js';

export { amqpDestination, type AmqpOptions } from './destinations/amqp/amqp.js';
export { clickHouseDestination, type ClickHouseOptions } from './clickhouse/destination.js';
export { consoleDestination, type ConsoleDestinationOptions } from './destinations/console.js';
export { fileDestination, type FileDestinationOptions } from './destinations/file/file.js';
export { mailDestination, type MailOptions } from './destinations/mail/mail.js';
export { postgresDestination, type PostgresOptions } from './destinations/postgres/postgres.js';
export { syslogDestination, type SyslogOptions } from './destinations/syslog/syslog.js';
export { tcpStreamDestination, type TcpStreamOptions } from './destinations/tcp-stream.js';
export { destinationsFromLog4j, type Log4jDestinations } from './log4j/destinations-from-log4j.js';
