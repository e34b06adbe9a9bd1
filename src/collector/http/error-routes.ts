// Kinds of error, their states, and releases.
import { checkKeys, invalid } from '../../options/check.js';
import { ERROR_STATES, type StateChange } from '../../protocol/alerts-api.js';
import type { ErrorState } from '../../protocol/collector-api.js';
import { errorMarkdown } from '../error-markdown.js';
import type { Parts } from '../parts.js';
import { Refusal } from '../refusal.js';
import { type Answer, type Call, json, ok } from './exchange.js';
import { oneOf, pageRequestOf, required, searchOf } from './parameters.js';
import { readJson } from './read-body.js';
import { jsonPage, limited, stored } from './search-routes.js';

const DEFAULT_RELEASES = 20;

/** By default, what needs attention. A kind that is asked for by its id is given in any state. */
function statesOf(query: URLSearchParams): readonly ErrorState[] {
  const given = query
    .getAll('state')
    .flatMap((list) => list.split(','))
    .flatMap((state) => oneOf('state', state, [...ERROR_STATES, 'all']) ?? []);
  if (!given.length) return query.get('error') ? ERROR_STATES : ['open', 'regressed'];
  return ERROR_STATES.filter((state) => given.includes(state) || given.includes('all'));
}

/** `GET api/errors`. */
export async function getErrors({ query }: Call, { service, states }: Parts): Promise<Answer> {
  const search = searchOf(query);
  const page = pageRequestOf(query);
  const wanted = statesOf(query);
  const sort = oneOf('sort', query.get('sort'), ['new', 'recent', 'count', 'users']);
  const noise = oneOf('noise', query.get('noise'), ['true', 'false']);
  const choice = { sort, noise: noise ? noise === 'true' : query.getAll('state').includes('all') };
  if (!states) return json([]);
  return jsonPage(
    await limited(service, (_, signal) => states.list(search, { ...page, signal }, wanted, choice)),
  );
}

function toStateChange(body: StateChange): StateChange {
  checkKeys('the body', body, 'id state');
  const { id, state } = body;
  if (!id || typeof id !== 'string') invalid('id', id, 'the id of a kind of error');
  if (!['resolved', 'ignored', 'open'].includes(state)) {
    invalid('state', state, '"resolved", "ignored" or "open"');
  }
  return { id, state };
}

/** `POST api/errors`. */
export async function postState(call: Call, { service, states }: Parts): Promise<Answer> {
  const change = await readJson(call, service, toStateChange);
  const save = (): Promise<StateChange> =>
    limited(service, (_, signal) => stored(states).change(change, signal));
  return json(await service.store(save));
}

/** `GET api/errors/markdown`. */
export function getMarkdown({ query }: Call, parts: Parts): Promise<Answer> {
  const error = required(query, 'id');
  const search = { ...searchOf(query), error };
  const occurrences = stored(parts.occurrences);
  return limited(parts.service, async (_, signal) => {
    const { rows } = await stored(parts.states).list(search, { limit: 1, signal }, ERROR_STATES);
    const [kind] = rows;
    if (!kind) throw new Refusal(404, `there is no kind of error with the id ${error}`);
    const records = await occurrences.upTo(kind.example, signal);
    const latest = records.at(-1);
    const maps = latest && (await occurrences.mapsFor(latest));
    const markdown = errorMarkdown(kind, records, maps, parts.links?.kind(kind.id));
    return ok('text/markdown; charset=utf-8', markdown);
  });
}

/** `GET api/traits`. */
export async function getTraits({ query }: Call, { service }: Parts): Promise<Answer> {
  const error = required(query, 'error');
  const { app, environment, version, from, to } = searchOf(query);
  const search = { app, environment, version, from, to };
  return json(await limited(service, (archive, signal) => archive.traits(error, search, signal)));
}

/** `GET api/apps`. */
export async function getApps(_: Call, { service }: Parts): Promise<Answer> {
  return json(
    service.backEnd ? await limited(service, (archive, signal) => archive.apps(signal)) : [],
  );
}

/** `GET api/releases` or `GET api/vitals`. */
export async function getReleaseList(
  list: 'releases' | 'vitals',
  { query }: Call,
  { service }: Parts,
): Promise<Answer> {
  const search = searchOf(query);
  const page = pageRequestOf(query, list === 'releases' ? DEFAULT_RELEASES : undefined);
  if (!service.backEnd) return json([]);
  return json(
    await limited<unknown>(service, (archive, signal) =>
      archive[list](search, { ...page, signal }),
    ),
  );
}
