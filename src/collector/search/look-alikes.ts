// A bug has one kind in the releases that have source maps, and another in those that have none.
import { groupBy } from '../../platform/group-by.js';
import type { LookAlike } from './archive.js';
import type { FactSource } from './fact-source.js';
import { sql } from './sql.js';

/** A kind that maps have placed, and an id that its records would have without them. */
type Alias = Record<'kind_id' | 'alias', string> & { first_received: number };

/** The pairs that these kinds are part of, in which only one has maps and nothing else tells them apart. */
export async function findLookAlikes(
  source: FactSource,
  ids: readonly string[],
): Promise<LookAlike[]> {
  const { errors, kindId, totals } = source;
  const byAlias =
    totals?.byAlias ??
    sql`(SELECT kind, alias, min(received) AS first_received FROM ${errors}
      WHERE alias <> kind GROUP BY kind, alias)`;
  const mapped = await source.rows<Alias>(sql`
    SELECT ${kindId} AS kind_id, alias, first_received FROM ${byAlias}
    WHERE alias IN ${ids} OR alias IN (SELECT alias FROM ${byAlias} WHERE ${source.isKind(ids)})
    ORDER BY first_received, kind_id`);
  if (!mapped.length) return [];

  const byUnmapped = groupBy(mapped, ({ alias }) => alias);
  const byKind =
    totals?.byKind ??
    sql`(SELECT kind, min(received) AS first_received FROM ${errors} GROUP BY kind)`;
  const unmapped = await source.rows<Omit<Alias, 'alias'>>(sql`
    SELECT ${kindId} AS kind_id, first_received FROM ${byKind}
    WHERE ${source.isKind([...byUnmapped.keys()])}`);
  return unmapped.flatMap(({ kind_id: id, first_received }) => {
    const others = byUnmapped.get(id) ?? [];
    const before = others.filter((other) => other.first_received <= first_received);
    if (before.length) return before.map(({ kind_id }) => ({ earlier: kind_id, later: id }));
    // Maps tell any further kinds apart from the first, so those are other bugs.
    return others.slice(0, 1).map(({ kind_id }) => ({ earlier: id, later: kind_id }));
  });
}
