import { blank, button, iconButton, textField } from '../../dom/controls.js';
import { icon } from '../../dom/icons.js';
import { type Child, h, type View } from '../../dom/view.js';
import { changed, filtersOf, linkTo, listOf, LISTS } from '../model/address.js';
import type { Collector } from '../model/collector.js';
import { pullButton } from './cells.js';
import { listPage } from './list-page.js';

const LABELS = {
  sessions: 'Sessions',
  errors: 'Errors',
  reports: 'Reports',
  records: 'Records',
  live: 'Live',
};

type Section = keyof typeof LABELS;

/** The part of the navigation that the address belongs to. */
function sectionOf(address: URLSearchParams): Section {
  if (address.has('report')) return 'reports';
  return listOf(address) ?? (address.has('session') ? 'sessions' : 'live');
}

/** What the tab is called. */
export function titleOf({ address, openLog }: Collector): string {
  const session = openLog && address.get('session');
  return `${session ? `Session ${session}` : LABELS[sectionOf(address)]} · logspool`;
}

function navigation({ address, listing, reports, access }: Collector): View {
  const current = sectionOf(address);
  // A search carries over to the other lists, so a user's sessions lead to that user's errors.
  const filters = changed(filtersOf(listing?.filters ?? new URLSearchParams()), {
    error: undefined,
  });
  const link = (view: Section): View => {
    const href = linkTo(new URLSearchParams([['view', view], ...(view === 'live' ? [] : filters)]));
    const badge = view === 'reports' && reports.label;
    return h(
      'a',
      { key: view, href, 'aria-current': view === current ? 'page' : undefined },
      LABELS[view],
      badge && [' ', h('span.unread', { title: 'New reports' }, badge)],
    );
  };
  const lists = access.storage === 'none' ? [] : LISTS;
  return h('nav', { 'aria-label': 'Collector' }, lists.map(link), link('live'));
}

/** The buttons that the page adds to the viewer's top bar. */
export function logTools(collector: Collector): Child {
  const session = collector.address.get('session');
  return session && pullButton(collector, { session }, 'Pull');
}

/** The whole page of a collector that has taken the token. */
export function shell(collector: Collector): View {
  const { listing, openLog, access } = collector;
  return h(
    'div.shell',
    null,
    h(
      'header.top',
      null,
      h(
        'a.brand',
        { href: '#', 'aria-label': 'logspool' },
        icon('logo'),
        h('span', null, 'logspool'),
      ),
      navigation(collector),
      !access.mayChange &&
        h('span.pill', { title: 'This token may read, but give no orders' }, 'read only'),
      iconButton('link', 'Copy a link to this view', () => void collector.copyLink()),
    ),
    openLog?.element ?? (listing && listPage(collector, listing)),
    collector.toast.view(),
  );
}

/** Asks for the token. */
export function tokenPage(wasRefused: boolean, onToken: (token: string) => void): View {
  const onsubmit = (event: Event): void => {
    event.preventDefault();
    onToken((event.target as Element).querySelector('input')?.value.trim() ?? '');
  };
  const form = h(
    'form.blank',
    { onsubmit, class: wasRefused && 'alert' },
    h('span.badge', null, icon('lock')),
    h(
      'h2',
      null,
      wasRefused ? 'The collector refused that token' : 'This collector asks for its token',
    ),
    h('p', null, 'It is in the address that “logspool collect” printed when it started.'),
    h(
      'div.actions',
      null,
      textField('Token', { type: 'password', placeholder: 'Token', required: true }),
      h('button.button.primary', null, 'Show logs'),
    ),
  );
  return h('div.shell', { key: 'token' }, form);
}

/** Says why the collector could not be asked what the token may do. */
export function failurePage(reason: string, onRetry: () => void): View {
  const retry = button(null, 'Try again', onRetry);
  return h(
    'div.shell',
    { key: 'failure' },
    blank('alert', 'The collector cannot be read', reason, retry),
  );
}
