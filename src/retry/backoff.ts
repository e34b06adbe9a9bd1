/**
 * How long to wait after that many failures in a row. It doubles from `firstMs` up to `maxMs`, and
 * is cut by up to half at random, so that clients don't all return at once.
 */
export function backoffMs(failures: number, firstMs: number, maxMs: number): number {
  const ceilingMs = Math.min(firstMs * 2 ** Math.max(failures - 1, 0), maxMs);
  return ceilingMs * (0.5 + Math.random() / 2);
}
