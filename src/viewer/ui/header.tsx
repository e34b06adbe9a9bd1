import type { TargetedKeyboardEvent, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Button, IconButton, type Parent, TextField } from '../components/controls.js';
import { classes, reasonOf } from '../components/format.js';
import { Icon } from '../components/icon.js';
import type { Tab, Viewer } from '../model/viewer.js';
import { useViewer } from './context.js';
import { useFileChooser } from './file-chooser.js';

/** The chosen session, or that of the selected record, or this page's, or else the latest. */
function sessionToExport({ log, list }: Viewer): string | undefined {
  const { source, scope, query } = log;
  const own = scope.sessions.find(({ id }) => id === source.ownSession?.())?.id;
  const latest = scope.rows.findLast(({ origin }) => origin.session)?.origin.session;
  return query.session ?? (list.selected?.origin.session || own || latest);
}

function ExportButton(): VNode {
  const viewer = useViewer();
  const [isExporting, setIsExporting] = useState(false);

  async function exportSession(): Promise<void> {
    const session = sessionToExport(viewer);
    if (session === undefined) return;
    setIsExporting(true);
    try {
      await viewer.log.source.download?.(session);
      viewer.toast.show(`Exported session ${session}.`);
    } catch (error) {
      viewer.toast.show(`The export failed: ${reasonOf(error)}`);
    }
    setIsExporting(false);
  }

  return (
    <Button
      icon="download"
      class="primary"
      title="Save one session as a zip, with a report that opens anywhere"
      disabled={isExporting || !viewer.log.scope.sessions.length}
      onClick={exportSession}
    >
      Export
    </Button>
  );
}

function Tabs(): VNode {
  const viewer = useViewer();
  const tabOf = (tab: Tab, label: string): VNode => (
    <button
      role="tab"
      id={`tab-${tab}`}
      tabIndex={viewer.tab === tab ? 0 : -1}
      aria-selected={viewer.tab === tab}
      onClick={() => viewer.set({ tab })}
    >
      {label}
    </button>
  );
  function onKeyDown({ key, currentTarget }: TargetedKeyboardEvent<HTMLElement>): void {
    if (key !== 'ArrowLeft' && key !== 'ArrowRight') return;
    viewer.set({ tab: viewer.tab === 'records' ? 'summary' : 'records' });
    currentTarget.querySelector<HTMLElement>(`#tab-${viewer.tab}`)?.focus();
  }
  return (
    <div class="tabs" role="tablist" aria-label="View" onKeyDown={onKeyDown}>
      {tabOf('summary', 'Summary')}
      {tabOf('records', 'Records')}
    </div>
  );
}

function SearchBox(): VNode {
  const viewer = useViewer();
  const { query, searchError } = viewer.log;
  return (
    <div class={classes('search', searchError && 'invalid')}>
      <Icon name="search" />
      <TextField
        label="Search records"
        type="search"
        aria-invalid={!!searchError}
        placeholder={query.isRegex ? 'Regular expression' : 'Search records'}
        value={query.text}
        onInput={({ currentTarget }) => viewer.find({ text: currentTarget.value })}
      />
      <button
        class="regex"
        aria-label="Regular expression"
        title="Regular expression"
        aria-pressed={query.isRegex}
        onClick={() => viewer.find({ isRegex: !query.isRegex })}
      >
        .*
      </button>
      {searchError && (
        <p class="fault" role="alert">
          {searchError}
        </p>
      )}
    </div>
  );
}

/** The top bar: what is shown, the search, and the ways in and out. Its children are more buttons. */
export function Header({ children }: Parent): VNode {
  const viewer = useViewer();
  const choose = useFileChooser();
  const { log, showsSidebar } = viewer;
  return (
    <div class="header">
      <div class="source">
        <IconButton
          icon="filters"
          label="Sessions, files and filters"
          aria-expanded={showsSidebar}
          onClick={() => viewer.set({ hasSidebar: !showsSidebar })}
        />
        <span class="title" title={log.title}>
          {log.title}
        </span>
        {viewer.canGoBack && (
          <IconButton icon="close" label="Close the file" onClick={() => viewer.goBack()} />
        )}
      </div>
      <Tabs />
      <SearchBox />
      <div class="tools">
        <Button
          icon="open"
          title="Open logs, an export or source maps"
          onClick={() => choose('instead')}
        >
          Open
        </Button>
        {children}
        {log.source.download && <ExportButton />}
      </div>
    </div>
  );
}
