import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { ErrorGroup, ErrorTraits, Trait, Trend } from '../../../protocol/collector-api.js';
import type { LogRecord } from '../../../record/record.js';
import { Button, Card, EmptyState, Hint } from '../../components/controls.js';
import { ErrorChain } from '../../components/error-chain.js';
import { clock, count, duration, oneLine, plural, shortDay } from '../../components/format.js';
import { changed, linkTo, pick, scopeOf } from '../model/address.js';
import { useCollector } from '../model/collector.js';
import { releaseMaps } from '../model/sources.js';
import { useAnswer } from '../model/use-answer.js';
import { Chart } from './chart.js';
import { KindReleases, KindTags, KindTitle, StateButtons } from './kind-parts.js';
import { Figure, nameOf, Pending, percent, When } from './parts.js';

const DAY_MS = 86_400_000;
const TRAIT_NAMES = { release: 'Release', browser: 'Browser', route: 'Route', step: 'After' };

interface Props {
  kind: ErrorGroup;
}

/** The parameters that ask about this kind, in the chosen environment. */
function useParameters(error: string): URLSearchParams {
  return changed(pick(useCollector().address, 'environment'), { error });
}

function TrendChart({ start, stepMs, counts }: Trend): VNode {
  const steps = counts.map((_, n) => {
    const time = Date.parse(start) + n * stepMs;
    return stepMs < DAY_MS ? `${shortDay(time)} ${clock(time).slice(0, 5)}` : shortDay(time);
  });
  return (
    <Chart
      label={`How often it happened, in steps of ${duration(stepMs)}`}
      steps={steps}
      stepLabel="From"
      series={[{ label: `Times in ${duration(stepMs)}`, tone: 'error', values: counts }]}
      format={count}
      isBars
    />
  );
}

function TraitRow({ trait }: { trait: Trait }): VNode {
  const { type, key, value, share, otherShare } = trait;
  return (
    <li>
      <span class="note">{type === 'mdc' ? oneLine(key ?? '', 40) : TRAIT_NAMES[type]}</span>{' '}
      <b>{oneLine(value, 120)}</b>
      <p class="note">
        {percent(share)} of its sessions, {percent(otherShare)} of the others
      </p>
    </li>
  );
}

function Traits({ kind }: Props): VNode {
  const { value, failure } = useAnswer<ErrorTraits>('traits', useParameters(kind.id));
  if (!value) return <Hint>{failure ?? 'Comparing…'}</Hint>;
  const { traits, sessions, otherSessions } = value;
  const compared = `${plural(sessions, 'session')} with it and ${count(otherSessions)} without`;
  if (!traits.length) return <Hint>Among {compared}, nothing stands out beyond chance.</Hint>;
  return (
    <>
      <ul class="traits">
        {traits.map((trait) => (
          <TraitRow key={JSON.stringify(trait)} trait={trait} />
        ))}
      </ul>
      <Hint>Compared: {compared}.</Hint>
    </>
  );
}

function LatestOccurrence({ kind: { id, example, last } }: Props): VNode {
  const { client } = useCollector();
  const maps = useMemo(() => releaseMaps(client), []);
  const query = { error: id, session: example.session, order: 'newest', limit: '1' };
  const { value: [record] = [], failure } = useAnswer<LogRecord[]>('records', query);
  return (
    <>
      {record && (
        <p class="byline">
          <b>{nameOf(record) || 'No user'}</b>
          <span>{oneLine(record.browser ?? '', 60)}</span>
          <When time={last} />
        </p>
      )}
      {record && <p class="words">{oneLine(record.message)}</p>}
      {record?.error !== undefined && <ErrorChain record={record} source={maps} />}
      {failure && <Hint>{failure}</Hint>}
      <a class="button primary" href={linkTo({ session: example.session, record: example.id })}>
        Open the session at that moment
      </a>
    </>
  );
}

function Kind({ kind, onChange }: Props & { onChange(): void }): VNode {
  const collector = useCollector();
  const { address, client } = collector;
  const { id, firstRecord } = kind;
  // Shown for copying by hand, since a page on plain http has no clipboard.
  const [markdown, setMarkdown] = useState('');
  const copyMarkdown = (): Promise<void> =>
    collector.showOutcome(async () => {
      const text = await (await client.get('errors/markdown', { id })).text();
      try {
        await navigator.clipboard.writeText(text);
        return 'Copied this error as Markdown, for a ticket.';
      } catch {
        setMarkdown(text);
        return 'This page may not use the clipboard. Copy the text from the box instead.';
      }
    });
  return (
    <>
      <header class={`page-head ${kind.type}`}>
        <div>
          <h2>
            <KindTitle kind={kind} />
          </h2>
          <p class="note">
            <KindTags kind={kind} />
          </p>
        </div>
        <div class="actions">
          <StateButtons kind={kind} onDone={onChange} />
          <Button icon="copy" onClick={copyMarkdown}>
            Copy as Markdown
          </Button>
        </div>
      </header>
      {markdown && <textarea class="markdown" aria-label="Markdown" readOnly value={markdown} />}
      <div class="figures">
        <Figure name="Count">{count(kind.count)}</Figure>
        <Figure name="Users">{count(kind.users)}</Figure>
        <Figure name="Sessions">
          <a class="link" href={linkTo({ view: 'sessions', error: id }, scopeOf(address))}>
            {count(kind.sessions)}
          </a>
        </Figure>
        <Figure name="First seen">
          <a class="link" href={linkTo({ session: firstRecord.session, record: firstRecord.id })}>
            <When time={kind.first} />
          </a>
        </Figure>
        <Figure name="Last seen">
          <When time={kind.last} />
        </Figure>
        {kind.versions.length > 0 && (
          <Figure name="Releases">
            <KindReleases kind={kind} />
          </Figure>
        )}
      </div>
      <div class="panels">
        <Card title="Latest occurrence">
          <LatestOccurrence kind={kind} />
        </Card>
        <div class="stacked">
          <Card title="What sets its sessions apart">
            <Traits kind={kind} />
          </Card>
          <Card title="How often">
            <TrendChart {...kind.trend} />
          </Card>
        </div>
      </div>
    </>
  );
}

/** One kind of error: its numbers, its stack, and what its sessions have in common. */
export function KindPage(): VNode {
  const id = useCollector().address.get('kind') ?? '';
  const answer = useAnswer<ErrorGroup[]>('errors', changed(useParameters(id), { state: 'all' }));
  const kind = answer.value?.[0];
  return (
    <div class="list-page">
      {!answer.value && <Pending answer={answer} />}
      {kind && <Kind kind={kind} onChange={answer.reload} />}
      {answer.value && !kind && (
        <EmptyState
          icon="search"
          title="No such error"
          text="The collector holds no record of it. They may have expired, or been erased."
        />
      )}
    </div>
  );
}
