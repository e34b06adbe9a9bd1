import { NEXT_PAGE_HEADER } from '../../../protocol/collector-api.js';
import { streamBytes } from '../../../reading/files/bytes.js';
import { type RecordBatch, recordBatches } from '../../../reading/files/record-batches.js';
import { asText } from '../../../reading/json-values.js';
import { Model } from '../../components/model.js';

const MAX_REASON_CHARS = 300;
/** What a proxy answers for a server that is gone. */
const GATEWAY_FAILURES = [502, 504];

/** A query string, in any form that `URLSearchParams` takes. */
export type Params = URLSearchParams | Record<string, string>;

/** Some rows of a list. The last page has no `next`. */
export interface Page<Item> {
  items: Item[];
  next?: string;
}

/** The records in an answer, as they arrive. */
export async function* recordsIn({ body }: Response): AsyncGenerator<RecordBatch> {
  if (body) yield* recordBatches(streamBytes(body));
}

/** The collector's answer to a request that it won't serve. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    reason: string,
  ) {
    super(`The collector answered with status ${status}${reason ? `: ${reason}` : '.'}`);
  }
}

/** Talks to the collector that served this page. Rejects in words for the user. */
export class Client extends Model {
  /** How the last request went. With `refused`, the collector wants another token. */
  state: 'up' | 'down' | 'refused' = 'up';

  constructor(readonly token: string) {
    super();
  }

  get(route: string, params: Params = {}, signal?: AbortSignal): Promise<Response> {
    const query = String(new URLSearchParams(params));
    return this.request(query ? `${route}?${query}` : route, { signal });
  }

  async json<Answer>(route: string, params?: Params, signal?: AbortSignal): Promise<Answer> {
    return (await this.get(route, params, signal)).json();
  }

  /** A page of a list, which the collector gives as JSON, or as NDJSON if it is of records. */
  async page<Item>(route: string, params: Params, signal?: AbortSignal): Promise<Page<Item>> {
    const response = await this.get(route, params, signal);
    const next = response.headers.get(NEXT_PAGE_HEADER) ?? undefined;
    if (route !== 'records') return { items: await response.json(), next };
    const items: unknown[] = [];
    for await (const { records } of recordsIn(response)) items.push(...records);
    return { items: items as Item[], next };
  }

  async post<Answer>(route: string, body: object): Promise<Answer> {
    return (await this.request(route, { method: 'POST', body: JSON.stringify(body) })).json();
  }

  private async request(path: string, init: RequestInit): Promise<Response> {
    const headers = new Headers(init.body ? { 'content-type': 'application/json' } : {});
    // No header can hold another token, so the collector can't have asked for one.
    if (/^[ -~]+$/.test(this.token)) headers.set('authorization', `Bearer ${this.token}`);
    const response = await fetch(`api/${path}`, { ...init, headers, cache: 'no-store' }).catch(
      (error: Error) => {
        if (error.name !== 'AbortError') this.setState('down');
        throw new Error('The collector does not answer. Is it still running?');
      },
    );
    if (response.status === 401) this.setState('refused');
    else this.setState(GATEWAY_FAILURES.includes(response.status) ? 'down' : 'up');
    if (response.ok) return response;
    const { error } = (await response.json().catch(() => ({}))) as { error?: unknown };
    throw new Refusal(response.status, asText(error).slice(0, MAX_REASON_CHARS));
  }

  private setState(state: Client['state']): void {
    if (state === this.state) return;
    this.state = state;
    this.changed();
  }
}
