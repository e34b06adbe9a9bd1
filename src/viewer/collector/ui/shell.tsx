import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { IconButton, Notice, Select } from '../../components/controls.js';
import { oneLine } from '../../components/format.js';
import { Icon } from '../../components/icon.js';
import { useModel } from '../../components/model.js';
import { ToastView } from '../../components/toast.js';
import { changed, isList, linkTo, pageOf, parametersOf, scopeOf } from '../model/address.js';
import { useCollector } from '../model/collector.js';
import { KindPage } from './kind-page.js';
import { ListPage } from './list-page.js';
import { LogPage } from './log-page.js';
import { ReleasesPage } from './releases-page.js';

const SECTIONS = {
  sessions: 'Sessions',
  errors: 'Errors',
  releases: 'Releases',
  reports: 'Reports',
  records: 'Records',
  live: 'Live',
};

type Section = keyof typeof SECTIONS;

/** The part of the navigation that the address belongs to. */
function sectionOf(address: URLSearchParams): Section {
  const page = pageOf(address);
  if (page === 'kind') return 'errors';
  if (page !== 'log') return page;
  if (address.has('report')) return 'reports';
  return address.has('session') ? 'sessions' : 'live';
}

/** Whether the page is about one session, report or kind, which has one app anyway. */
const isDetail = (address: URLSearchParams): boolean =>
  pageOf(address) === 'kind' || (pageOf(address) === 'log' && sectionOf(address) !== 'live');

function Navigation(): VNode {
  const { address, listing, reports, hasStorage } = useCollector();
  const { label: unread } = useModel(reports);
  // A search carries over to the other lists, so a user's sessions lead to that user's errors.
  const search = isDetail(address) ? (listing?.parameters ?? scopeOf(address)) : address;
  const filtersFor = (view: Section): URLSearchParams =>
    isList(view) && pageOf(search) !== 'log' && search.get('view') !== 'releases'
      ? changed(parametersOf(view, search), { error: undefined })
      : scopeOf(search);
  const sections = hasStorage ? (Object.keys(SECTIONS) as Section[]) : ['live' as const];
  return (
    <nav aria-label="Collector">
      {sections.map((view) => (
        <a
          key={view}
          href={linkTo({}, new URLSearchParams([['view', view], ...filtersFor(view)]))}
          aria-current={view === sectionOf(address) ? 'page' : undefined}
        >
          {SECTIONS[view]}
          {view === 'reports' && unread && (
            <span class="unread" title="New reports">
              {unread}
            </span>
          )}
        </a>
      ))}
    </nav>
  );
}

function ScopeSelect(props: { name: 'app' | 'environment'; values: string[] }): VNode | null {
  const collector = useCollector();
  const { name } = props;
  const chosen = collector.address.get(name) ?? '';
  const values = [...new Set([...props.values, chosen])].filter(Boolean);
  if (!chosen && new Set(props.values).size < 2) return null;
  const choices = values.map((value) => ({ value, label: oneLine(value, 40) }));
  // Another app has other releases and other kinds of error.
  const dependents = name === 'app' ? { version: undefined, error: undefined } : {};
  return (
    <Select
      label={name === 'app' ? 'App' : 'Environment'}
      choices={[{ value: '', label: `All ${name}s` }, ...choices]}
      value={chosen}
      onChoose={(value) => collector.search({ [name]: value, ...dependents })}
    />
  );
}

function ScopeSwitch(): VNode {
  const { address, apps } = useCollector();
  const chosen = apps.filter(({ app }) => !address.has('app') || app === address.get('app'));
  return (
    <div class="scope">
      <ScopeSelect name="app" values={apps.map(({ app }) => app)} />
      <ScopeSelect name="environment" values={chosen.flatMap(({ environments }) => environments)} />
    </div>
  );
}

function Page(): VNode | null {
  const { address, listing, visit } = useCollector();
  const page = pageOf(address);
  if (page === 'log') return <LogPage key={visit} />;
  if (page === 'kind') return <KindPage key={visit} />;
  if (page === 'releases') return <ReleasesPage />;
  return listing ? <ListPage key={listing.name} listing={listing} /> : null;
}

/** The whole page of a collector that has taken the token. */
export function Shell(): VNode {
  const collector = useCollector();
  const { address, access, client, toast } = collector;
  const isDown = useModel(client).state === 'down';
  const session = pageOf(address) === 'log' && address.get('session');
  const title = session ? `Session ${session}` : SECTIONS[sectionOf(address)];
  useEffect(() => {
    document.title = `${title} · logspool`;
  }, [title]);

  const copyLink = (): Promise<void> =>
    collector.showOutcome(async () => {
      if (!navigator.clipboard)
        return 'This page may not use the clipboard. Copy its address instead.';
      await navigator.clipboard.writeText(location.href);
      return 'Copied the link to this view. It holds no token.';
    });

  return (
    <div class="shell">
      <header class="top">
        <a class="brand" href="#" aria-label="logspool">
          <Icon name="logo" />
          <span>logspool</span>
        </a>
        <Navigation />
        {!isDetail(address) && <ScopeSwitch />}
        {!access.mayChange && (
          <span class="pill" title="This token may read, but change nothing">
            read only
          </span>
        )}
        <IconButton icon="link" label="Copy a link to this view" onClick={copyLink} />
      </header>
      {isDown && pageOf(address) !== 'log' && (
        <Notice
          tone="warn"
          text="The collector does not answer, so this may be out of date. The page keeps trying."
        />
      )}
      <Page />
      <ToastView toast={toast} />
    </div>
  );
}
