import type { ComponentChildren, RefObject, VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { classes } from '../components/format.js';
import { useModel } from '../components/model.js';
import { ToastView } from '../components/toast.js';
import { useResize } from '../components/use-resize.js';
import type { Viewer } from '../model/viewer.js';
import { useViewer, ViewerContext } from './context.js';
import { DetailPane } from './details/detail-pane.js';
import { SettingsPane } from './details/settings-pane.js';
import { DropZones, useDrop } from './drop-zones.js';
import { FileChooser } from './file-chooser.js';
import { SummaryFilters } from './filter-bar.js';
import { Header } from './header.js';
import { handleKey, HelpCard } from './keys.js';
import { Notices } from './notices.js';
import { Placeholder } from './placeholder.js';
import { RecordsPage } from './records-page.js';
import { Sidebar } from './sidebar/sidebar.js';
import { StatusBar } from './status-bar.js';
import { SummaryPage } from './summary/summary-page.js';

/** The props of `Frame`. */
export interface FrameProps {
  viewer: Viewer;
  /** More buttons for the top bar. */
  tools?: ComponentChildren;
  /** For a page that is only the viewer, so that its keys work at once. */
  autoFocus?: boolean;
}

/**
 * Gives a function that focuses a part of `root` once it is rendered. When what had the focus is
 * gone, `root` takes it, so that the keys go on working.
 */
function useFocus(
  root: RefObject<HTMLElement | null>,
  autoFocus?: boolean,
): (selector: string) => void {
  const [request, setRequest] = useState<{ selector: string }>();
  const hasFocus = (): boolean =>
    !!root.current?.contains((root.current.getRootNode() as ShadowRoot).activeElement);
  const shouldHaveFocus = root.current ? hasFocus() : autoFocus;
  useLayoutEffect(() => {
    if (shouldHaveFocus && !hasFocus()) root.current?.focus({ preventScroll: true });
  });
  useLayoutEffect(() => {
    const part = request && root.current?.querySelector<HTMLElement>(request.selector);
    part?.focus({ preventScroll: true });
  }, [request]);
  return (selector) => setRequest({ selector });
}

function ProgressBar(): VNode {
  const { state, scan } = useViewer().log;
  const percent = (state.progress ?? scan?.progress ?? 0) * 100;
  return (
    <div
      class="progress"
      role="progressbar"
      aria-label={state.progress === undefined ? 'Searching' : 'Reading'}
      aria-valuenow={Math.round(percent)}
      style={{ width: `${percent}%` }}
    />
  );
}

function Content(): VNode {
  const { log, tab } = useViewer();
  if (log.sources.failure !== undefined) return <Placeholder />;
  return (
    <>
      <Notices />
      {tab === 'records' && <RecordsPage />}
      {tab === 'summary' && <SummaryFilters />}
      {tab === 'summary' && (log.hits.sessions.size ? <SummaryPage /> : <Placeholder />)}
    </>
  );
}

function Body(): VNode {
  const viewer = useViewer();
  const { log, list, screen, tab, width } = viewer;
  const hasSidebar = log.sources.failure === undefined && viewer.showsSidebar;
  const settings = log.state.sources?.find(({ name }) => name === screen.settingsOf);
  const row = !settings && tab === 'records' && screen.hasDetail && list.selected;
  return (
    <div class="body" aria-busy={log.isBusy}>
      {log.isBusy && <ProgressBar />}
      {hasSidebar && <Sidebar />}
      {hasSidebar && width !== 'wide' && (
        <div class="scrim" onClick={() => viewer.set({ hasSidebar: undefined })} />
      )}
      <div
        class={classes('work', (settings || row) && 'has-detail')}
        role="tabpanel"
        aria-labelledby={`tab-${tab}`}
      >
        <div class="content">
          <Content key={list} />
        </div>
        {settings && <SettingsPane key={settings.name} info={settings} />}
        {row && <DetailPane row={row} />}
      </div>
    </div>
  );
}

/** The whole viewer. */
export function Frame({ viewer, tools, autoFocus }: FrameProps): VNode {
  const { screen, width, toast } = useModel(viewer);
  const root = useRef<HTMLDivElement>(null);
  const focus = useFocus(root, autoFocus);
  const drop = useDrop(viewer);
  useResize(root, ({ clientWidth }) => clientWidth && viewer.resize(clientWidth));
  return (
    <ViewerContext.Provider value={viewer}>
      <div
        ref={root}
        class={`viewer ${width}`}
        tabIndex={-1}
        // Keeps the text of a clicked record out of the log of the app around the viewer.
        data-logspool-mask=""
        onKeyDown={(event) => handleKey(viewer, event, focus)}
        {...drop.handlers}
      >
        <FileChooser>
          <Header>{tools}</Header>
          <Body />
        </FileChooser>
        <StatusBar />
        {screen.hasHelp && <HelpCard />}
        {drop.opening && <DropZones opening={drop.opening} onEnd={drop.end} />}
        <ToastView toast={toast} />
      </div>
    </ViewerContext.Provider>
  );
}
