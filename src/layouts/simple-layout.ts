import type { Layout } from '../record/layout.js';
import { errorText } from './error-lines.js';

/** `LEVEL - message`, as log4j's SimpleLayout. */
export function simpleLayout(): Layout {
  return (event) => `${event.level.name} - ${event.message}\n${errorText(event)}`;
}
