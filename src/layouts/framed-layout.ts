import { checkKeys, checkType, invalid } from '../options/check.js';
import type { Layout } from '../record/layout.js';

/** What starts and ends each file, line endings included. */
export interface Frame {
  header?: string | (() => string);
  footer?: string | (() => string);
}

/** The same layout with a header, a footer or both. */
export function framedLayout(layout: Layout, frame: Frame): Layout {
  checkType('layout', layout ?? null, 'function');
  checkKeys('framedLayout', frame, 'header footer');
  const framed = Object.assign<Layout, Layout>((event) => layout(event), layout);
  for (const end of ['header', 'footer'] as const) {
    const text = frame[end];
    if (typeof text === 'string') framed[end] = () => text;
    else if (typeof text === 'function') framed[end] = text;
    else if (text !== undefined) invalid(end, text, 'text or a function');
  }
  return framed;
}
