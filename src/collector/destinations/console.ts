import { harmless } from '../../layouts/harmless.js';
import {
  type Destination,
  destinationBase,
  type DestinationOptions,
} from '../delivery/destination.js';
import { format } from './format.js';

/** The options of `consoleDestination`. With no `layout`, it writes NDJSON. */
export interface ConsoleDestinationOptions extends DestinationOptions {
  /** Write to the standard error, not the standard output. */
  stderr?: boolean;
}

/** The process's own output, for hosts that gather it and for log4j's ConsoleAppender. */
export function consoleDestination(options: ConsoleDestinationOptions = {}): Destination {
  const base = destinationBase('console', options, 'stderr');
  const stream = options.stderr ? process.stderr : process.stdout;
  // A closed pipe fails the write too, but as an event that nobody hears it ends the process.
  const ignore = (): void => {};
  return {
    ...base,
    open: async () => void stream.on('error', ignore),
    async write(deliveries) {
      const text = harmless(
        deliveries.map((delivery) => format(options.layout, delivery)).join(''),
      );
      await new Promise<void>((resolve, reject) =>
        stream.write(text, (error) => (error ? reject(error) : resolve())),
      );
    },
    close: async () => void stream.off('error', ignore),
  };
}
