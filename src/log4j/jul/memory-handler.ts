import { passOn, wrapping } from '../../appenders/wrapping.js';
import type { Appender } from '../../loggers/appender.js';
import type { LogEvent } from '../../record/event.js';
import { ERROR } from '../../record/level.js';
import type { Settings } from '../settings.js';

const DEFAULT_SIZE = 1000;

/** Holds the last `size` records, and passes them on when one reaches the level `push`. */
export function memoryHandler(settings: Settings, targets: Appender[]): Appender {
  if (!targets.length) throw new Error('it needs a target');
  const askedSize = settings.integer('size') ?? 0;
  const size = askedSize > 0 ? askedSize : DEFAULT_SIZE;
  const push = settings.level('push') ?? ERROR;
  const held: LogEvent[] = [];
  return {
    ...wrapping(targets),
    append(event) {
      held.push(event);
      if (held.length > size) held.shift();
      if (event.level.value < push.value) return;
      for (const waiting of held.splice(0)) {
        for (const target of targets) passOn(target, waiting);
      }
    },
  };
}
