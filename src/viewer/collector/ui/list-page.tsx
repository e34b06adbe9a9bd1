import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type {
  ErrorGroup,
  ErrorSort,
  SessionRow,
  UploadRow,
} from '../../../protocol/collector-api.js';
import type { LogRecord } from '../../../record/record.js';
import { Button, EmptyState, Hint, IconButton } from '../../components/controls.js';
import { count, plural } from '../../components/format.js';
import { useModel } from '../../components/model.js';
import { isFiltered, mdcOf } from '../model/address.js';
import { useCollector } from '../model/collector.js';
import type { Listing } from '../model/listing.js';
import { AlertStatus } from './alert-status.js';
import { ErrorTable, ErrorTabs, SORTS } from './error-table.js';
import { Pending, PullButton } from './parts.js';
import { RecordList } from './record-list.js';
import { ReportList } from './report-list.js';
import { SearchForm } from './search-form.js';
import { SessionTable } from './session-table.js';

const WORDS = {
  sessions: {
    noun: 'session',
    order: 'last heard from first',
    empty: 'A session appears here as soon as a page ships its records to this collector.',
  },
  errors: {
    noun: 'kind',
    order: SORTS.count,
    empty: 'Records at ERROR and above, hangs and crashes are grouped here by kind.',
  },
  reports: {
    noun: 'report',
    order: 'newest first',
    empty: 'What users send with openReportDialog() or sendSession() appears here.',
  },
  records: {
    noun: 'record',
    order: 'newest first',
    empty: 'Records appear here as soon as a page ships them to this collector.',
  },
};
const WHOLE_SESSION_ID = /^[0-9a-z]{12}$/;

interface Props {
  listing: Listing;
}

function Rows({ listing: { name, items } }: Props): VNode {
  if (name === 'sessions') return <SessionTable rows={items as SessionRow[]} />;
  if (name === 'errors') return <ErrorTable kinds={items as ErrorGroup[]} />;
  if (name === 'reports') return <ReportList reports={items as UploadRow[]} />;
  return <RecordList records={items as LogRecord[]} />;
}

/** A search for a session or a user may be for what their device never shipped. */
function Pull({ listing: { name, parameters, items } }: Props): VNode | null {
  const session = parameters.get('session');
  const user = parameters.get('user');
  const mdc = Object.fromEntries([...mdcOf(parameters), ...(user ? [['user', user]] : [])]);
  if (name !== 'sessions') return null;
  if (session) {
    const isWhole = items.length > 0 || WHOLE_SESSION_ID.test(session);
    return isWhole ? <PullButton subject={{ session }}>Pull this session</PullButton> : null;
  }
  if (!Object.keys(mdc).length) return null;
  return <PullButton subject={{ mdc }}>Pull this user’s sessions</PullButton>;
}

function NoRows({ listing }: Props): VNode {
  const collector = useCollector();
  const { name, parameters, failure, isLoading } = listing;
  const state = parameters.get('state');
  if (failure || isLoading) {
    return <Pending answer={{ failure, reload: () => collector.searchAgain() }} />;
  }
  if (isFiltered(name, parameters)) {
    const others = name === 'errors' && state !== 'all' ? ' “All” lists every state.' : '';
    const text = `A user, an MDC value, a release or a session id must match in full.${others}`;
    return (
      <EmptyState icon="search" title={`No ${name} match`} text={text}>
        <Pull listing={listing} />
      </EmptyState>
    );
  }
  if (name === 'errors' && state !== 'all') {
    const title = state ? `No errors are ${state}` : 'Nothing needs attention';
    return <EmptyState icon="check" title={title} text={WORDS.errors.empty} />;
  }
  const icon = name === 'reports' ? 'report' : 'logo';
  return <EmptyState icon={icon} title={`No ${name} yet`} text={WORDS[name].empty} />;
}

function Results({ listing }: Props): VNode {
  const collector = useCollector();
  const { name, parameters, items, next, failure, isLoading } = listing;
  const { noun } = WORDS[name];
  const order = SORTS[parameters.get('sort') as ErrorSort] ?? WORDS[name].order;
  const extent = next ? `The first ${count(items.length)} ${noun}s` : plural(items.length, noun);
  return (
    <>
      <div class="caption">
        <Hint>
          {extent}, {order}
        </Hint>
        <Pull listing={listing} />
        <IconButton icon="refresh" label="Search again" onClick={() => collector.searchAgain()} />
      </div>
      <Rows listing={listing} />
      {next && (
        <div class="next-page">
          <Button onClick={() => listing.loadMore()}>
            {isLoading ? 'Searching…' : 'Show more'}
          </Button>
          {failure && (
            <p class="assumed error" role="alert">
              {failure}
            </p>
          )}
        </div>
      )}
    </>
  );
}

/** A search and what it has found. */
export function ListPage({ listing }: Props): VNode {
  const { name, items, isLoading } = useModel(listing);
  const page = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => page.current?.scrollTo(0, listing.scrollTop), [listing]);
  const keepPosition = (): void => {
    listing.scrollTop = page.current?.scrollTop ?? 0;
  };
  return (
    <div class="list-page" ref={page} onScroll={keepPosition} aria-busy={isLoading}>
      <SearchForm list={name} />
      {name === 'errors' && <ErrorTabs />}
      {items.length ? <Results listing={listing} /> : <NoRows listing={listing} />}
      {name === 'errors' && <AlertStatus />}
    </div>
  );
}
