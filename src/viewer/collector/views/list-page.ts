import type { ErrorGroup, SessionRow, UploadRow } from '../../../protocol/collector-api.js';
import type { LogRecord } from '../../../record/record.js';
import { blank, button, hint, iconButton } from '../../dom/controls.js';
import { count, plural } from '../../dom/format.js';
import { type Child, h, type View } from '../../dom/view.js';
import { mdcOf } from '../model/address.js';
import type { Collector } from '../model/collector.js';
import type { Listing } from '../model/listing.js';
import { pullButton } from './cells.js';
import { errorTable } from './error-table.js';
import { recordResults } from './record-results.js';
import { reportList } from './report-list.js';
import { searchForm } from './search-form.js';
import { sessionTable } from './session-table.js';

const WORDS = {
  sessions: {
    noun: 'session',
    order: 'last heard from first',
    empty: 'A session appears here as soon as a page ships its records to this collector.',
  },
  errors: {
    noun: 'group',
    order: 'the most frequent first',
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

function rowsOf(collector: Collector, { name, items }: Listing): View {
  if (name === 'sessions') return sessionTable(collector, items as SessionRow[]);
  if (name === 'errors') return errorTable(collector, items as ErrorGroup[]);
  if (name === 'reports') return reportList(collector, items as UploadRow[]);
  return recordResults(collector, items as LogRecord[]);
}

/** A search for a session or a user may be for what their device never shipped. */
function pullFor(collector: Collector, { name, filters }: Listing): Child {
  const session = filters.get('session');
  const mdc = mdcOf(filters);
  if (name !== 'sessions') return undefined;
  if (session) return pullButton(collector, { session }, 'Pull this session');
  return (
    mdc.length > 0 &&
    pullButton(collector, { mdc: Object.fromEntries(mdc) }, 'Pull this user’s sessions')
  );
}

function nothing(collector: Collector, listing: Listing): View {
  const { name, filters, failure, isLoading } = listing;
  const retry = button(null, 'Try again', () => collector.searchAgain());
  if (failure) return blank('alert', 'The search failed', failure, retry);
  if (isLoading) return blank('search', 'Searching…', '');
  if (!filters.size)
    return blank(name === 'reports' ? 'report' : 'logo', `No ${name} yet`, WORDS[name].empty);
  const text = 'An MDC value or a release must match in full.';
  return blank('search', `No ${name} match`, text, pullFor(collector, listing));
}

function found(collector: Collector, listing: Listing): Child {
  const { name, items, next, failure, isLoading } = listing;
  const { noun, order } = WORDS[name];
  const extent = next ? `The first ${count(items.length)} ${noun}s` : plural(items.length, noun);
  const more = button(null, isLoading ? 'Searching…' : 'Show more', () => void listing.loadMore(), {
    key: 'more',
  });
  return [
    h(
      'div.caption',
      null,
      hint(`${extent}, ${order}`),
      pullFor(collector, listing),
      iconButton('refresh', 'Search again', () => collector.searchAgain()),
    ),
    rowsOf(collector, listing),
    next &&
      h('div.next-page', null, more, failure && h('p.assumed.error', { role: 'alert' }, failure)),
  ];
}

/** A search and what it has found. */
export function listPage(collector: Collector, listing: Listing): View {
  const onscroll = ({ target }: Event): void => {
    listing.scrollTop = (target as Element).scrollTop;
  };
  return h(
    'div.list-page',
    { key: listing.name, onscroll, 'aria-busy': listing.isLoading },
    searchForm(collector, listing.name),
    listing.items.length ? found(collector, listing) : nothing(collector, listing),
  );
}
