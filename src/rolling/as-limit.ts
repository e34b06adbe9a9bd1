/** A limit as the rules hold it. They are JSON, which has no Infinity. */
export function asLimit(limit: number | undefined): number | undefined {
  return limit === Infinity ? undefined : limit;
}
