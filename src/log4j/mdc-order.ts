import { mdcEntries } from '../layouts/mdc-text.js';

const FIRST_BUCKETS = 7;
const LOAD_FACTOR = 0.75;

function javaHash(text: string): number {
  let hash = 0;
  for (let at = 0; at < text.length; at++) hash = (hash * 31 + text.charCodeAt(at)) | 0;
  return hash & 0x7fffffff;
}

/** The order in which a Hashtable of that many buckets gives keys that were put in this order. */
function walk(keys: string[], bucketCount: number): string[] {
  const bucketOf = (key: string): number => javaHash(key) % bucketCount;
  return [...keys].reverse().sort((one, other) => bucketOf(other) - bucketOf(one));
}

/** The order in which Java walks log4j's MDC, a Hashtable that is cloned for the event. */
export const inHashtableOrder: typeof mdcEntries = (event) => {
  const texts = new Map(mdcEntries(event));
  let bucketCount = FIRST_BUCKETS;
  let keys: string[] = [];
  for (const key of Object.keys(event.mdc ?? {})) {
    if (keys.length >= Math.floor(bucketCount * LOAD_FACTOR)) {
      // A full table grows, and puts its keys in again as it walks them.
      keys = walk(keys, bucketCount);
      bucketCount = bucketCount * 2 + 1;
    }
    keys.push(key);
  }
  return walk(keys, bucketCount).map((key) => [key, texts.get(key) ?? '']);
};
