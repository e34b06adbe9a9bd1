// What the list of errors and the page of one kind both show.
import type { VNode } from 'preact';
import type { StateChange } from '../../../protocol/alerts-api.js';
import type { ErrorGroup } from '../../../protocol/collector-api.js';
import { baseName, parseFrame } from '../../../reading/stacks/stack-frames.js';
import { Button } from '../../components/controls.js';
import { oneLine } from '../../components/format.js';
import { Icon } from '../../components/icon.js';
import { useCollector } from '../model/collector.js';
import { AppTag, ReleaseTag } from './parts.js';

const NAMES = { hang: 'Hang', crash: 'Crash' };
const STATE_TONES = { resolved: 'good', regressed: 'warn', ignored: 'debug' };
const NOISE = {
  extension: 'from an extension',
  'cross-origin': 'from another origin’s script',
  cancelled: 'cancelled by leaving the page',
  crawler: 'from a crawler',
};

interface Props {
  kind: ErrorGroup;
}

/** The error's name and message. */
export function KindTitle({ kind: { type, name, message } }: Props): VNode {
  return (
    <>
      {type !== 'error' && <Icon name={type} />}
      <span class="kind">{type === 'error' ? oneLine(name, 80) : NAMES[type]}</span>{' '}
      <span class="says">{oneLine(message)}</span>
    </>
  );
}

/** In the original source if the collector has the map, and else in the built script. */
function placeOf({ place, frame: text = '' }: ErrorGroup): string | undefined {
  if (place) return `${place.source}:${place.line}`;
  const frame = parseFrame(text);
  return frame && `${baseName(frame.url)}:${frame.line}:${frame.column}`;
}

/** Its state unless it is open, its app, and where it was thrown. */
export function KindTags({ kind }: Props): VNode {
  const { state, noise, app } = kind;
  const place = placeOf(kind);
  return (
    <>
      {state !== 'open' && <span class={`pill state ${STATE_TONES[state]}`}>{state}</span>}
      {noise && <span class="pill debug">{NOISE[noise]}</span>}
      <AppTag app={app} />
      {place && <code class="id">{oneLine(place, 120)}</code>}
    </>
  );
}

/** The first and the last release that had it. */
export function KindReleases({ kind: { versions } }: Props): VNode {
  return (
    <>
      <ReleaseTag version={versions[0]} />
      {versions.length > 1 && ' → '}
      {versions.length > 1 && <ReleaseTag version={versions.at(-1)} />}
    </>
  );
}

/** Resolve and Ignore, or Reopen. A token that may only read gets none. */
export function StateButtons({ kind, onDone }: Props & { onDone?(): void }): VNode | null {
  const collector = useCollector();
  if (!collector.access.mayChange) return null;
  const set = (state: StateChange['state']) => () =>
    collector.setState({ id: kind.id, state }).then(onDone);
  const isClosed = kind.state === 'resolved' || kind.state === 'ignored';
  // The first button stays one element, so that it keeps the focus.
  return (
    <>
      <Button icon={isClosed ? 'refresh' : 'check'} onClick={set(isClosed ? 'open' : 'resolved')}>
        {isClosed ? 'Reopen' : 'Resolve'}
      </Button>
      {!isClosed && (
        <Button icon="hide" class="ignore" onClick={set('ignored')}>
          Ignore
        </Button>
      )}
    </>
  );
}
