import type { VNode } from 'preact';
import { useEffect, useMemo, useState } from 'preact/hooks';
import { attempt } from '../../../platform/attempt.js';
import { conditionsOfParams, paramsOf } from '../../../reading/query/params.js';
import type { Source } from '../../../reading/view/source.js';
import type { ViewQuery } from '../../../reading/view/view-query.js';
import type { LogRecord } from '../../../record/record.js';
import { LogViewer, type ViewerPlace } from '../../ui/log-viewer.js';
import { changed, linkTo, pick, replaceAddress, scopeOf } from '../model/address.js';
import type { Client } from '../model/client.js';
import { type Collector, useCollector } from '../model/collector.js';
import { liveSource, reportSource, sessionSource } from '../model/sources.js';
import { PullButton } from './parts.js';

function queryOf(fields: URLSearchParams): Partial<ViewQuery> {
  const ownFields = changed(fields, { app: undefined, environment: undefined });
  return {
    // An address that was edited by hand may hold a level or a time that is none.
    ...attempt(() => conditionsOfParams(ownFields)),
    session: fields.get('only') ?? undefined,
    levels: fields.getAll('is'),
    hiddenLoggers: fields.getAll('hide'),
    isRegex: fields.has('regex'),
  };
}

function fieldsOf(query: ViewQuery): URLSearchParams {
  const { session, levels, hiddenLoggers, isRegex, ...conditions } = query;
  const fields = new URLSearchParams(paramsOf(conditions));
  for (const level of levels) fields.append('is', level);
  for (const logger of hiddenLoggers) fields.append('hide', logger);
  return changed(fields, { only: session, regex: isRegex ? '1' : undefined });
}

function sourceOf({ address, client, hasStorage }: Collector): Source {
  const report = address.get('report');
  const session = address.get('session');
  if (report !== null) return reportSource(client, report);
  if (session !== null) return sessionSource(client, session, hasStorage);
  return liveSource(client, scopeOf(address), hasStorage);
}

/** The id of the session's first record of a kind of error. */
async function firstOfKind(client: Client, fields: URLSearchParams): Promise<string | undefined> {
  const params = changed(pick(fields, 'session', 'error'), { limit: '1' });
  for (;;) {
    const { items, next } = await client.page<LogRecord>('records', params);
    if (items.length || !next) return items[0]?.id;
    params.set('cursor', next);
  }
}

/** The viewer on a session, a report or the newest records. It keeps the address in step. */
export function LogPage(): VNode {
  const collector = useCollector();
  const { address, client } = collector;
  const session = address.get('session');
  const source = useMemo(() => sourceOf(collector), []);
  const [recordId, setRecordId] = useState(address.get('record') ?? undefined);
  useEffect(() => {
    if (session && address.has('error')) firstOfKind(client, address).then(setRecordId, () => {});
  }, []);

  const usualTab = address.has('report') ? 'summary' : 'records';
  const writeAddress = (place: ViewerPlace): void => {
    // A colleague has none of the files that were dropped here.
    if (place.hasOpenedFiles) return;
    const kept = pick(address, 'view', 'session', 'report', 'app', 'environment');
    const fields = new URLSearchParams([...kept, ...fieldsOf(place.query)]);
    const tab = place.tab === usualTab ? undefined : place.tab;
    replaceAddress(linkTo({ tab, record: place.recordId }, fields));
  };

  return (
    <div class="open-log">
      <LogViewer
        source={source}
        tab={(address.get('tab') ?? usualTab) === 'summary' ? 'summary' : 'records'}
        query={queryOf(address)}
        recordId={recordId}
        tools={session && <PullButton subject={{ session }}>Pull</PullButton>}
        autoFocus
        onChange={writeAddress}
      />
    </div>
  );
}
