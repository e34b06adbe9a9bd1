import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { idOf } from '../../reading/view/record-table.js';
import type { Source } from '../../reading/view/source.js';
import type { ViewQuery } from '../../reading/view/view-query.js';
import { useModel } from '../components/model.js';
import { type Tab, Viewer, type ViewerOptions } from '../model/viewer.js';
import { Frame, type FrameProps } from './frame.js';

/** What a viewer shows, for a page that keeps it in its address or title. */
export interface ViewerPlace {
  tab: Tab;
  query: ViewQuery;
  /** Of the record whose details are open. */
  recordId: string | undefined;
  title: string;
  /** The reader's own files are shown, in place of the source or beside it. */
  hasOpenedFiles: boolean;
}

interface LogViewerProps extends ViewerOptions, Omit<FrameProps, 'viewer'> {
  source: Source;
  /** A record to open once all is read. */
  recordId?: string;
  /** Not called while `recordId` waits to be opened. */
  onChange?(place: ViewerPlace): void;
}

function placeOf({ log, list, screen, tab, canGoBack }: Viewer): ViewerPlace {
  const open = tab === 'records' && screen.hasDetail ? list.selected : undefined;
  const hasOpenedFiles = canGoBack || log.sources.all.length > 1;
  const recordId = (open && idOf(open)) || undefined;
  return { tab, query: log.query, recordId, title: log.title, hasOpenedFiles };
}

/** A whole viewer over a source. `source`, `tab` and `query` count only at the start. */
export function LogViewer(props: LogViewerProps): VNode {
  const { source, tab, query, recordId, onChange, ...frame } = props;
  const [viewer] = useState(() => new Viewer(source, { tab, query }));
  const { log } = useModel(viewer);
  const soughtId = useRef<string | undefined>(undefined);
  const isSeeking = !!recordId && recordId !== soughtId.current;
  const place = placeOf(viewer);

  useLayoutEffect(() => () => viewer.close(), []);
  useLayoutEffect(() => {
    if (!isSeeking || log.isBusy) return;
    soughtId.current = recordId;
    const row = log.scope.rows.find((each) => idOf(each) === recordId);
    if (row) viewer.inspect(row);
    else viewer.toast.show('The record that this link points at is not here.');
  });
  useLayoutEffect(() => {
    if (!isSeeking) onChange?.(place);
  }, [isSeeking, ...Object.values(place)]);

  return <Frame viewer={viewer} {...frame} />;
}
