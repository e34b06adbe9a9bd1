import { occurrenceOf } from '../../src/collector/kinds/index.ts';

/** How many failures the records tell of, by the rule that the collector's index follows. */
export function trueCount(records) {
  const failures = new Map();
  for (const record of records) {
    const { failure, reporter, count } = occurrenceOf(record);
    const key = `${record.session} ${failure}`;
    const counts = failures.get(key) ?? {};
    counts[reporter] = (counts[reporter] ?? 0) + count;
    failures.set(key, counts);
  }
  return [...failures.values()].reduce(
    (sum, counts) => sum + Math.max(...Object.values(counts)),
    0,
  );
}
