import type { FactSource, Move } from './fact-source.js';
import { allOf, anyOf, sql } from './sql.js';

const KINDS_A_STEP = 200;

/** Groups the errors of these releases again, after their maps have changed. */
export async function regroup(source: FactSource, versions: readonly string[]): Promise<void> {
  if (!versions.length) return;
  const { errors, kindId, grouping } = source;
  // A map may also be found by a debug id or a hashed name, for errors that have had none so far.
  const mayChange = anyOf(sql`version IN ${versions}`, sql`alias = ${kindId}`);
  let after: string | number | undefined;
  for (;;) {
    const kinds = await source.rows<{ kind: string | number; kind_id: string }>(sql`
      SELECT kind, ${kindId} AS kind_id FROM ${errors}
      WHERE ${allOf(mayChange, after !== undefined && sql`kind > ${after}`)}
      GROUP BY kind ORDER BY kind LIMIT ${KINDS_A_STEP}`);
    if (!kinds.length) return;
    const samples = await source.rows<Record<'kind_id' | 'signature' | 'latest', string>>(sql`
      SELECT ${kindId} AS kind_id, signature, max(link) AS latest FROM ${errors}
      WHERE ${source.isKind(kinds.map(({ kind_id }) => kind_id))} AND ${mayChange}
      GROUP BY kind, signature`);
    const current = await source.readLinks(
      samples.map(({ latest }) => latest),
      async (record) => (await grouping.describe(record)).id,
    );
    const moves = samples.flatMap(({ kind_id: from, signature, latest }): Move[] => {
      const to = current.get(latest) ?? from;
      return to === from ? [] : [{ signature, from, to }];
    });
    if (moves.length) await source.move(moves);
    after = kinds.at(-1)?.kind;
  }
}
