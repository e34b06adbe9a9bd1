// What a record says of its session's circumstances, for comparing sessions with one another.
import type { Trait } from '../../protocol/collector-api.js';
import { type Fields, isObject } from '../../reading/json-values.js';
import type { LogRecord } from '../../record/record.js';
import { isUserKey } from '../../reading/users.js';

const MAX_VALUE_CHARS = 120;
const MAX_MDC_TAGS = 20;
/** A number, a UUID, a hash or a code such as `AB-12345`. */
const ID_SEGMENT = /^\d+$|\d{3}|^(?=.*\d)[\w-]{16,}$|^(?=.*\d)[\da-f]{8,}$/i;

/** `/orders/:id` for `https://shop.example/orders/17?tab=2`. A hash router's path is kept. */
export function routeOf(url: unknown): string {
  if (typeof url !== 'string') return '';
  const [page = '', hash = ''] = url.slice(0, 2000).split('#');
  const path = page.replace(/^\w+:\/\/[^/]*/, '').replace(/\?.*/s, '') || '/';
  const hashPath = /^!?\//.test(hash) ? `#${hash.replace(/\?.*/s, '')}` : '';
  const segments = (path + hashPath).split('/').map((it) => (ID_SEGMENT.test(it) ? ':id' : it));
  return segments.join('/').slice(0, MAX_VALUE_CHARS);
}

export const toTag = (type: Trait['type'], value: string, key = ''): string =>
  `${type}\t${key.replaceAll('\t', ' ').slice(0, MAX_VALUE_CHARS)}\t${value.slice(0, MAX_VALUE_CHARS)}`;

export function fromTag(tag: string): Pick<Trait, 'type' | 'key' | 'value'> {
  const [type, key, ...value] = tag.split('\t');
  return { type: type as Trait['type'], key: key || undefined, value: value.join('\t') };
}

/** The record's route or step, and its plain MDC values. */
export function tagsOf({ logger, message, data, mdc }: LogRecord): string[] {
  const tags: string[] = [];
  for (const key in mdc) {
    const value = mdc[key];
    if (typeof value === 'object' || isUserKey(key)) continue;
    if (tags.push(toTag('mdc', String(value), key)) === MAX_MDC_TAGS) break;
  }
  if (logger === 'capture.interactions') {
    tags.push(toTag('step', message.replace(/ \(\d+ times in all\)$/, '')));
  } else if (logger === 'capture.navigation') {
    const { url, to = url }: Fields = isObject(data) ? data : {};
    if (typeof to === 'string') tags.push(toTag('route', routeOf(to)));
  }
  return tags;
}
