import { attempt } from '../../../platform/attempt.js';
import { conditionsOfParams, paramsOf } from '../../../reading/query/params.js';
import { idOf } from '../../../reading/view/record-table.js';
import type { Source } from '../../../reading/view/source.js';
import type { ViewQuery } from '../../../reading/view/view-query.js';
import type { LogRecord } from '../../../record/record.js';
import type { Child } from '../../dom/view.js';
import type { Viewer } from '../../model/viewer.js';
import { type MountedViewer, mountViewer } from '../../mount-viewer.js';
import { changed, replaceAddress } from './address.js';
import type { Client } from './client.js';
import { liveSource, reportSource, sessionSource } from './sources.js';

/** What an open log needs of the page. */
export interface LogContext {
  client: Client;
  hasStorage: boolean;
  tools(): Child;
}

function queryOf(fields: URLSearchParams): Partial<ViewQuery> {
  return {
    // An address that was edited by hand may hold a level or a time that is none.
    ...attempt(() => conditionsOfParams(fields)),
    session: fields.get('only') ?? undefined,
    levels: fields.getAll('is'),
    hiddenLoggers: fields.getAll('hide'),
    isRegex: fields.has('regex'),
  };
}

function fieldsOf({
  session,
  levels,
  hiddenLoggers,
  isRegex,
  ...conditions
}: ViewQuery): URLSearchParams {
  const fields = new URLSearchParams(paramsOf(conditions));
  for (const level of levels) fields.append('is', level);
  for (const logger of hiddenLoggers) fields.append('hide', logger);
  return changed(fields, { only: session, regex: isRegex ? '1' : undefined });
}

function sourceOf(fields: URLSearchParams, { client, hasStorage }: LogContext): Source {
  const report = fields.get('report');
  const session = fields.get('session');
  if (report !== null) return reportSource(client, report);
  return session === null
    ? liveSource(client, hasStorage)
    : sessionSource(client, session, hasStorage);
}

/** The id of the record that the address points at: by its id, or as the session's first of an error. */
async function targetOf(fields: URLSearchParams, client: Client): Promise<string | undefined> {
  const session = fields.get('session');
  const error = fields.get('error');
  if (!session || !error) return fields.get('record') ?? undefined;
  const params = new URLSearchParams({ session, error, limit: '1' });
  for (;;) {
    const { items, next } = await client.page<LogRecord>('records', params);
    if (items.length || !next) return items[0]?.id;
    params.set('cursor', next);
  }
}

/** The viewer on a session, a report or the live tail. It keeps the address in step with what it shows. */
export class OpenLog {
  readonly element = document.createElement('div');
  private readonly mounted: MountedViewer;
  /** The record to go to once all is read. It has no `id` while that is being looked up. */
  private target: { id?: string } | undefined = {};

  constructor(
    private readonly fields: URLSearchParams,
    context: LogContext,
  ) {
    const isReport = fields.has('report');
    const tab = fields.get('tab') ?? (isReport ? 'summary' : 'records');
    this.element.className = 'open-log';
    this.mounted = mountViewer(this.element, sourceOf(fields, context), {
      tab: tab === 'summary' ? tab : 'records',
      query: queryOf(fields),
      tools: context.tools,
      onDraw: (viewer) => this.drawn(viewer),
    });
    this.mounted.viewer.focus('.viewer');
    void this.findTarget(context.client);
  }

  redraw(): void {
    this.mounted.viewer.redraw();
  }

  close(): void {
    this.mounted.close();
  }

  private async findTarget(client: Client): Promise<void> {
    const id = await targetOf(this.fields, client).catch(() => undefined);
    this.target = id ? { id } : undefined;
    this.redraw();
  }

  private drawn(viewer: Viewer): void {
    const { target } = this;
    const { scope, state, isSettled } = viewer.log;
    if (!target) return this.writeAddress(viewer);
    if (!target.id || state.progress !== undefined || !isSettled) return;
    this.target = undefined;
    const row = scope.rows.find((each) => idOf(each) === target.id);
    if (row) viewer.inspect(row);
    else viewer.tell('The record that this link points at is not here.');
  }

  private writeAddress({ log, list, screen, opened }: Viewer): void {
    // A colleague has none of the files that were dropped here.
    if (opened) return;
    const place = [...this.fields].filter(([name]) => /^(view|session|report)$/.test(name));
    const usualTab = this.fields.has('report') ? 'summary' : 'records';
    const selected = screen.tab === 'records' && screen.hasDetail ? list.selected : undefined;
    const fields = new URLSearchParams([...place, ...fieldsOf(log.query)]);
    const tab = screen.tab === usualTab ? undefined : screen.tab;
    replaceAddress(changed(fields, { tab, record: selected && idOf(selected) }));
  }
}
