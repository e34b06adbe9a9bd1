import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { ErrorGroup, ReleaseRow } from '../../../protocol/collector-api.js';
import { Card, EmptyState, Hint, Select } from '../../components/controls.js';
import { count, formatVital, oneLine, plural } from '../../components/format.js';
import { changed, linkTo, pick, scopeOf } from '../model/address.js';
import { useCollector } from '../model/collector.js';
import { useAnswer } from '../model/use-answer.js';
import { Chart } from './chart.js';
import { KindTags, KindTitle } from './kind-parts.js';
import { AppTag, Figure, Pending, percent, ReleaseTag, Table, When } from './parts.js';
import { measuredIn, RouteTable, Vital, type VitalName } from './vitals.js';

const COLUMNS = {
  main: 'Release',
  reach: 'Sessions',
  users: 'Users',
  clean: 'No error',
  stable: 'No crash or hang',
  fresh: 'New kinds',
  LCP: 'LCP',
  INP: 'INP',
  CLS: 'CLS',
  seen: 'First seen',
};
const MAX_NEW_KINDS = 10;

type Failure = 'errorSessions' | 'crashSessions';

/** The share of sessions without that failure, or null if it is not known. */
function shareWithout(release: ReleaseRow | undefined, failure: Failure): number | null {
  const failed = release?.[failure];
  return release?.sessions && failed != null ? 1 - failed / release.sessions : null;
}

function shareText(release: ReleaseRow, failure: Failure): string {
  const share = shareWithout(release, failure);
  return share === null ? '–' : percent(share);
}

function NewKinds({ release: { app, version, newErrors } }: { release: ReleaseRow }): VNode {
  const scope = changed(pick(useCollector().address, 'environment'), { app });
  const query = changed(scope, { version, state: 'all', sort: 'new' });
  const { value = [], failure } = useAnswer<ErrorGroup[]>('errors', query);
  const kinds = value
    .filter(({ versions, noise }) => versions[0] === version && !noise)
    .sort((one, other) => other.count - one.count)
    .slice(0, MAX_NEW_KINDS);
  return (
    <>
      {!newErrors && <Hint>No kind of error began in this release.</Hint>}
      {failure && <Hint>{failure}</Hint>}
      <ul class="traits">
        {kinds.map((kind) => (
          <li key={kind.id} class={kind.type}>
            <a href={linkTo({ kind: kind.id }, scope)}>
              <KindTitle kind={kind} />
            </a>
            <p class="note">
              <KindTags kind={kind} />
              <span>{plural(kind.sessions, 'session')}</span>
            </p>
          </li>
        ))}
      </ul>
      <a class="link" href={linkTo({ view: 'errors' }, query)}>
        All errors of this release
      </a>
    </>
  );
}

/** An app's releases, oldest first, as two charts. */
function History({ releases }: { releases: ReleaseRow[] }): VNode {
  const names = measuredIn(releases);
  const [chosen, setChosen] = useState('');
  const name: VitalName | undefined = names.find((each) => each === chosen) ?? names[0];
  const steps = releases.map(({ version }) => oneLine(version, 14));
  const shares = (failure: Failure): (number | null)[] =>
    releases.map((release) => shareWithout(release, failure));
  return (
    <div class="panels even">
      <Card title="Sessions by release">
        <Chart
          label="The share of each release's sessions without an error, and without a crash or hang"
          steps={steps}
          stepLabel="Release"
          series={[
            { label: 'No error', tone: 'good', values: shares('errorSessions') },
            { label: 'No crash or hang', tone: 'info', values: shares('crashSessions') },
          ]}
          format={percent}
          max={1}
        />
      </Card>
      {name && (
        <Card title="75th percentile by release">
          <Select
            label="Web vital"
            choices={names.map((value) => ({ value, label: value }))}
            value={name}
            onChoose={setChosen}
          />
          <Chart
            label={`The 75th percentile of ${name} in each release`}
            steps={steps}
            stepLabel="Release"
            series={[
              {
                label: name,
                tone: 'info',
                values: releases.map(({ vitals }) => vitals[name]?.p75 ?? null),
              },
            ]}
            format={(value) => formatVital(name, value)}
          />
        </Card>
      )}
    </div>
  );
}

function Release({ release, all }: { release: ReleaseRow; all: ReleaseRow[] }): VNode {
  const { app, version, withheld, partialSessions } = release;
  const ofApp = all.filter((other) => other.app === app);
  const before = ofApp.find((other) => other.version === release.previous);
  const was = (text: (row: ReleaseRow) => string): string | undefined =>
    before && `${text(before)} in ${oneLine(before.version, 30)}`;
  const figure = (name: string, text: (row: ReleaseRow) => string): VNode => (
    <Figure name={name} note={was(text)}>
      {text(release)}
    </Figure>
  );
  return (
    <>
      <header class="page-head">
        <h2>
          {oneLine(app, 60) || 'Release'} {oneLine(version, 60)}
        </h2>
        <p class="note">
          <span>
            First seen <When time={release.first} />
          </span>
        </p>
      </header>
      <div class="figures">
        {figure('Sessions', (row) => count(row.sessions))}
        {figure('Users', (row) => count(row.users))}
        {figure('No error', (row) => shareText(row, 'errorSessions'))}
        {figure('No crash or hang', (row) => shareText(row, 'crashSessions'))}
        {figure('New kinds', (row) => count(row.newErrors))}
      </div>
      {withheld && <Hint>The shares are withheld: {withheld}</Hint>}
      {!withheld && partialSessions > 0 && (
        <Hint>
          Left out of these figures: {plural(partialSessions, 'session')} of which only a part was
          shipped.
        </Hint>
      )}
      {ofApp.length > 1 && <History releases={ofApp.reverse()} />}
      <div class="panels">
        <Card title="Web vitals, 75th percentile">
          <RouteTable release={release} before={before} />
        </Card>
        <Card title="New kinds of error">
          <NewKinds release={release} />
        </Card>
      </div>
    </>
  );
}

function Row({ release, isShown }: { release: ReleaseRow; isShown: boolean }): VNode {
  const { address } = useCollector();
  const { app, version, vitals } = release;
  return (
    <tr aria-current={isShown || undefined}>
      <td class="main">
        <a class="cover" href={linkTo({ view: 'releases', of: app, version }, scopeOf(address))}>
          <ReleaseTag version={version} />
        </a>{' '}
        <AppTag app={app} />
      </td>
      <td class="reach" data-label="Sessions">
        {count(release.sessions)}
      </td>
      <td class="users" data-label="Users">
        {count(release.users)}
      </td>
      <td class="clean" data-label="No error" title={release.withheld}>
        {shareText(release, 'errorSessions')}
      </td>
      <td class="stable" data-label="No crash or hang" title={release.withheld}>
        {shareText(release, 'crashSessions')}
      </td>
      <td class="fresh" data-label="New kinds">
        {count(release.newErrors)}
      </td>
      {(['LCP', 'INP', 'CLS'] as const).map((name) => (
        <td key={name} class={name}>
          <Vital name={name} now={vitals} />
        </td>
      ))}
      <td class="seen">
        <When time={release.first} />
      </td>
    </tr>
  );
}

/** The health of one release beside the one before it, above the list of all. */
export function ReleasesPage(): VNode {
  const { address, visit } = useCollector();
  const answer = useAnswer<ReleaseRow[]>('releases', scopeOf(address));
  const releases = answer.value ?? [];
  const isChosen = ({ app, version }: ReleaseRow): boolean =>
    version === address.get('version') && app === (address.get('of') ?? app);
  const shown = releases.find(isChosen) ?? releases[0];
  return (
    <div class="list-page" key={visit}>
      {!answer.value && <Pending answer={answer} />}
      {answer.value && !shown && (
        <EmptyState
          icon="logo"
          title="No releases yet"
          text="A release appears here once a page that configures app.version ships its records."
        />
      )}
      {shown && <Release release={shown} all={releases} />}
      {shown && (
        <Table name="releases" columns={COLUMNS}>
          {releases.map((release) => (
            <Row
              key={`${release.app} ${release.version}`}
              release={release}
              isShown={release === shown}
            />
          ))}
        </Table>
      )}
    </div>
  );
}
