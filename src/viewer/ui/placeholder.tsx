import type { VNode } from 'preact';
import { hasFilters, NO_FILTERS } from '../../reading/view/view-query.js';
import { Button, EmptyState } from '../components/controls.js';
import { plural } from '../components/format.js';
import { useViewer } from './context.js';
import { EncodingChoice } from './encoding-choice.js';
import { useFileChooser } from './file-chooser.js';

/** What stands in for the records or their summary when there is nothing to show. */
export function Placeholder(): VNode {
  const viewer = useViewer();
  const choose = useFileChooser();
  const { log } = viewer;
  const { scope, query, sources } = log;
  const { failure } = sources;
  const total = plural(scope.rows.length, 'record');
  if (log.state.progress !== undefined)
    return <EmptyState icon="logo" title="Reading…" text={log.title} />;
  if (failure !== undefined) {
    return (
      <EmptyState icon="alert" title="The records cannot be read" text={failure}>
        <EncodingChoice reason={failure} />
        {viewer.canGoBack ? (
          <Button onClick={() => viewer.goBack()}>Go back</Button>
        ) : (
          <Button onClick={() => sources.retry(failure)}>Try again</Button>
        )}
      </EmptyState>
    );
  }
  if (!log.isSettled) return <EmptyState icon="search" title="Searching…" text={total} />;
  if (scope.rows.length && hasFilters(query)) {
    const text = `The filters hide ${scope.rows.length > 1 ? 'all ' : ''}${total}.`;
    return (
      <EmptyState icon="search" title="No record matches" text={text}>
        <Button onClick={() => viewer.filter(NO_FILTERS)}>Clear filters</Button>
      </EmptyState>
    );
  }
  if (query.session !== undefined || query.files.length || query.hiddenSources.length) {
    const everything = { session: undefined, files: [], hiddenSources: [] };
    return (
      <EmptyState icon="logo" title="No records here" text="The chosen session or files hold none.">
        <Button onClick={() => viewer.filter(everything)}>Show all</Button>
      </EmptyState>
    );
  }
  return (
    <EmptyState
      icon="logo"
      title={log.isLive ? 'Waiting for records' : 'No records'}
      text={`${log.source.emptyHint} To read an export or any other log, drop it here.`}
    >
      <Button icon="open" onClick={() => choose('instead')}>
        Choose files
      </Button>
      <Button onClick={() => choose('instead-folder')}>Choose a folder</Button>
      {viewer.canGoBack && <Button onClick={() => viewer.goBack()}>Go back</Button>}
    </EmptyState>
  );
}
