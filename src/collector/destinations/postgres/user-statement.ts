import type { PoolClient } from 'pg';
import {
  type Delivery,
  type DestinationErasure,
  RefusedRecordError,
  type WriteResult,
} from '../../delivery/destination.js';
import { formatBare, storable } from '../format.js';
import { type Parameter, type Statement, toStatement } from './bind-sql.js';
import type { Database } from './database.js';

/** A date in one of log4j's named formats, whose text names no time zone. */
const PLAIN_DATE = /^%(d|date)(\{(ISO8601|DATE)\}(\{[^}]*\})?)?$/i;

/** A domain counts as the type that it is made from. */
const PARAMETER_TYPES = `
  SELECT coalesce(nullif(typbasetype, 0), pg_type.oid)::regtype::text AS type
  FROM pg_prepared_statements, unnest(parameter_types) WITH ORDINALITY AS parameter (type, place), pg_type
  WHERE name = 'logspool_types' AND pg_type.oid = parameter.type ORDER BY place`;

/** The type that the server gives each parameter. It knows them from the columns. */
async function typesOf(client: PoolClient, { text }: Statement): Promise<string[]> {
  await client.query(`PREPARE logspool_types AS ${text}`);
  const { rows } = await client.query<{ type: string }>(PARAMETER_TYPES);
  await client.query('DEALLOCATE logspool_types');
  return rows.map(({ type }) => type);
}

/** Text columns get what log4j writes. Time columns can't read its comma, or guess its zone. */
function toValue({ pattern, layout }: Parameter, type: string, delivery: Delivery): string {
  if (type === 'timestamp with time zone' && PLAIN_DATE.test(pattern)) {
    return new Date(delivery.event.time).toISOString();
  }
  const text = storable(formatBare(layout, delivery));
  return /^(time|date)/.test(type) ? text.replace(/(:\d\d),(?=\d)/, '$1.') : text;
}

/** The user's own statement, run once for each record, as log4j's JDBCAppender does it. */
export class UserStatement {
  private readonly statement: Statement;

  constructor(
    private readonly database: Database,
    sql: string,
  ) {
    this.statement = toStatement(sql);
  }

  write(deliveries: readonly Delivery[]): Promise<WriteResult> {
    return this.database.transact((client) => this.run(client, deliveries));
  }

  async rehearse(delivery: Delivery): Promise<void> {
    const { stored } = await this.database.transact((client) => this.run(client, [delivery]), {
      isRehearsal: true,
    });
    if (!stored) throw new RefusedRecordError('the statement passes over a repeat');
  }

  async erase(): Promise<DestinationErasure> {
    return { count: 0, unreached: 'its rows are made by your own statement' };
  }

  private async run(client: PoolClient, deliveries: readonly Delivery[]): Promise<WriteResult> {
    const { text, parameters } = this.statement;
    const hasDate = parameters.some(({ pattern }) => /%[-\d.]*d(ate)?\b/.test(pattern));
    // `PREPARE` takes no `CALL`, whose arguments are then sent as they are.
    const isPlain = /^\s*(insert|with|select|update|merge)\b/i.test(text);
    const types = hasDate && isPlain ? await typesOf(client, this.statement) : [];
    let stored = 0;
    for (const delivery of deliveries) {
      const values = parameters.map((each, index) => toValue(each, types[index] ?? '', delivery));
      stored += (await client.query(text, values)).rowCount ?? 1;
    }
    return { stored };
  }
}
