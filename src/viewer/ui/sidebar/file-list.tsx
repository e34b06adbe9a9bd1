import type { VNode } from 'preact';
import type { StoredFile } from '../../../reading/view/source.js';
import { toggled } from '../../../reading/view/view-query.js';
import { classes, count, plural, size } from '../../components/format.js';
import { useViewer } from '../context.js';
import { Section } from './section.js';

function FileLine({ file }: { file: StoredFile }): VNode {
  const viewer = useViewer();
  const { id, name, active, records, unshipped } = file;
  const chosen = viewer.log.query.files;
  return (
    <button
      class="choice"
      aria-pressed={chosen.includes(id)}
      onClick={() => viewer.filter({ files: toggled(chosen, id) })}
    >
      <span
        class={classes('name', !active && 'backup')}
        title={`${name}: ${plural(records, 'record')}`}
      >
        {name}
      </span>
      {records > 0 && unshipped === 0 && <span class="pill good">shipped</span>}
      {!!unshipped && <span class="pill warn">{count(unshipped)} to ship</span>}
      <span class="count">{size(file.size)}</span>
    </button>
  );
}

/** The store's files, with their size and what waits to be shipped. */
export function FileList(): VNode | null {
  const files = useViewer().log.state.files?.filter(({ retired }) => !retired) ?? [];
  if (!files.length) return null;
  files.sort((a, b) => a.log.localeCompare(b.log) || b.id - a.id);
  return (
    <Section title="Files">
      <div class="choices">
        {files.map((file) => (
          <FileLine key={file.id} file={file} />
        ))}
      </div>
    </Section>
  );
}
