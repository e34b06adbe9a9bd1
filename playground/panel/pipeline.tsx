import { flush, getLogger } from 'logspool';
import { sendKeptReports } from 'logspool/report';
import { clear } from 'logspool/store';
import type { VNode } from 'preact';
import { burstSize, clearedAt, limits, log4jText } from '../state.js';
import { toast } from '../toast.js';
import { isBursting, logBurst } from './burst.js';
import { countOf, describeUnsent, files, gauges, readGauges, whyNothingArrives } from './gauges.js';

const KB = 1024;
const MB = 1024 * KB;
const STORAGE_NAMES = {
  indexeddb: 'IndexedDB',
  memory: 'Memory',
  none: 'No file',
  starting: 'Starting',
};

const log = getLogger('playground');

const formatCount = (count: number): string => count.toLocaleString('en');

function formatSize(bytes: number): string {
  if (bytes < KB) return `${bytes} B`;
  return bytes < MB ? `${Math.round(bytes / KB)} KB` : `${(bytes / MB).toFixed(1)} MB`;
}

function PageStage(): VNode {
  const { waiting, dropped, drops } = gauges.get();
  const reasons = Object.entries(drops).map(([why, count]) => `${why}: ${formatCount(count)}`);
  return (
    <div class="stage">
      <h2>Page</h2>
      <p class="figure">
        <b id="waiting">{formatCount(waiting)}</b> waiting{' '}
        <b id="dropped" title={reasons.join(', ')}>
          {formatCount(dropped)}
        </b>{' '}
        dropped
      </p>
      <div class="controls">
        {/* Not `disabled`, which would take the keyboard's focus away. */}
        <button type="button" id="burst" aria-disabled={isBursting.get()} onClick={logBurst}>
          Log a burst
        </button>
        <select
          id="burst-size"
          aria-label="Records in a burst"
          value={burstSize.get()}
          onChange={({ currentTarget }) => burstSize.set(Number(currentTarget.value))}
        >
          {[500, 2000, 20_000, 100_000].map((count) => (
            <option value={count}>{formatCount(count)}</option>
          ))}
        </select>
      </div>
    </div>
  );
}

function changeLimits(change: Partial<ReturnType<typeof limits.get>>): void {
  limits.set({ ...limits.get(), ...change });
  log.info('limits changed', limits.get());
}

async function clearStore(): Promise<void> {
  if (!confirm(`Delete the stored log? ${describeUnsent()}`)) return;
  await clear();
  clearedAt.set(Date.now());
  toast('The stored log is deleted. The collector keeps what it has.');
}

function StoreStage(): VNode {
  const { storage, thread, storedBytes } = gauges.get();
  const disabled = log4jText.get() !== null;
  const title = disabled ? 'A log4j configuration is in force' : undefined;
  return (
    <div class="stage">
      <h2 id="storage">
        {STORAGE_NAMES[storage]}
        {thread && `, in the ${thread}`}
      </h2>
      <p class="figure">
        <b id="stored">{formatSize(storedBytes)}</b> stored
      </p>
      <div class="controls">
        <label title={title}>
          Roll at
          <select
            id="max-file-size"
            disabled={disabled}
            value={limits.get().maxFileSize}
            onChange={({ currentTarget }) => changeLimits({ maxFileSize: currentTarget.value })}
          >
            {['10 KB', '100 KB', '1 MB', '10 MB'].map((size) => (
              <option value={size.replace(' ', '')}>{size}</option>
            ))}
          </select>
        </label>
        <label title={title}>
          Backups
          <select
            id="max-backups"
            disabled={disabled}
            value={limits.get().maxBackups}
            onChange={({ currentTarget }) => changeLimits({ maxBackups: +currentTarget.value })}
          >
            {[0, 1, 3, 5, 10].map((count) => (
              <option value={count}>{count}</option>
            ))}
          </select>
        </label>
        <button type="button" id="clear" onClick={clearStore}>
          Clear
        </button>
      </div>
    </div>
  );
}

function Switch({ id, label }: { id: 'offline' | 'broken'; label: string }): VNode {
  function flip(isOn: boolean): void {
    document.cookie = `playground-${id}=${Number(isOn)}; path=/; samesite=strict`;
    const { offline, broken } = readGauges();
    log.info(`"${label}" is ${isOn ? 'on' : 'off'}`);
    if (offline || broken) return;
    // They would go by themselves at the next try. This only cuts the wait short.
    flush({ ship: true }).catch((error: Error) => toast(error.message));
    void sendKeptReports();
  }

  return (
    <label>
      <input
        type="checkbox"
        role="switch"
        id={id}
        checked={gauges.get()[id]}
        onChange={({ currentTarget }) => flip(currentTarget.checked)}
      />
      {label}
    </label>
  );
}

/** The three places that a record passes, each with its gauge and its controls. */
export function Pipeline(): VNode {
  const { unshipped, hasWaitingReport } = gauges.get();
  const problem = whyNothingArrives();
  const tone = unshipped ? problem && 'held' : !problem && 'done';
  return (
    <section class="card spool" aria-label="The way of a record">
      <PageStage />
      <StoreStage />
      <div class="stage">
        <h2>
          Collector
          <a href="/collector" target="_blank">
            See what arrived
          </a>
        </h2>
        <p class="figure">
          <b id="unshipped" class={tone || undefined}>
            {formatCount(unshipped)}
          </b>{' '}
          to ship{hasWaitingReport && ', and a problem report'}
        </p>
        <div class="controls">
          <Switch id="offline" label="Go offline" />
          <Switch id="broken" label="Break the endpoint" />
        </div>
      </div>
      <footer>
        <ul id="files" aria-label="Stored files">
          {files.get().map(({ name, size, active, unshipped }) => (
            <li
              key={name}
              class={`${active ? 'active' : ''} ${unshipped ? 'unshipped' : ''}`}
              title={unshipped ? `${countOf(unshipped)} to ship` : undefined}
            >
              <b>{name}</b> {formatSize(size)}
            </li>
          ))}
        </ul>
        <p id="last-error">{problem}</p>
      </footer>
    </section>
  );
}
