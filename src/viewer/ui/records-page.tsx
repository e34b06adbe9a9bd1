import type { VNode } from 'preact';
import { Button } from '../components/controls.js';
import { plural } from '../components/format.js';
import { Icon } from '../components/icon.js';
import { useModel } from '../components/model.js';
import { VirtualList } from '../components/virtual-list.js';
import { useViewer } from './context.js';
import { FilterBar } from './filter-bar.js';
import { Placeholder } from './placeholder.js';
import { RecordRow, rowId } from './record-row.js';
import { HistogramChart } from './timeline/histogram-chart.js';

const ROW_PX = 24;
const TWO_LINE_ROW_PX = 46;

/** It follows the list by itself, so that scrolling renders nothing else. */
function RecordList(): VNode {
  const viewer = useViewer();
  const list = useModel(viewer.list);
  const { rows, top, selected, selectedIndex = -Infinity } = list;
  const isSelectionInSight = selectedIndex + 1 > top && selectedIndex < top + list.rowsInSight;
  return (
    <VirtualList
      count={rows.length}
      rowPx={viewer.width === 'phone' ? TWO_LINE_ROW_PX : ROW_PX}
      top={top}
      renderRow={(index, offsetPx) => {
        const row = rows[index];
        return row && <RecordRow key={row} row={row} index={index} offsetPx={offsetPx} />;
      }}
      onScroll={(scrolled) => list.scrollTo(scrolled)}
      onResize={(rowsInSight) => list.resize(rowsInSight)}
      attributes={{
        role: 'listbox',
        tabIndex: 0,
        'aria-label': 'Records',
        'aria-activedescendant': selected && isSelectionInSight ? rowId(selected) : undefined,
      }}
    />
  );
}

/** The filters, the timeline and the list of records. */
export function RecordsPage(): VNode {
  const viewer = useViewer();
  const { list, log } = viewer;
  return (
    <>
      {log.scope.rows.length > 0 && (
        <>
          <FilterBar />
          <HistogramChart />
        </>
      )}
      {list.showsSurroundings && (
        <div class="notice surroundings">
          <Icon name="around" />
          <span>Filters are set aside. Hits are marked.</span>
          <Button onClick={() => viewer.toggleSurroundings()}>Back to hits</Button>
        </div>
      )}
      <div class="rows">
        {list.rows.length ? <RecordList /> : <Placeholder />}
        {log.isLive && list.unseen > 0 && (
          <Button icon="down" class="primary resume" onClick={() => list.follow(true)}>
            {plural(list.unseen, 'new record')}
          </Button>
        )}
      </div>
    </>
  );
}
