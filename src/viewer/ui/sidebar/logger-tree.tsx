import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { toggled } from '../../../reading/view/view-query.js';
import { Hint, IconButton } from '../../components/controls.js';
import { classes, count, oneLine } from '../../components/format.js';
import { useViewer } from '../context.js';

const MAX_LINES = 300;
const MAX_DEPTH = 8;

interface Branch {
  name: string;
  total: number;
  /** Records have this very name. */
  isLogger?: boolean;
  children: Map<string, Branch>;
}

function treeOf(totals: Map<string, number>): Branch {
  const root: Branch = { name: '', total: 0, children: new Map() };
  for (const [name, total] of totals) {
    let branch = root;
    for (const part of name.split('.', MAX_DEPTH)) {
      const path = branch === root ? part : `${branch.name}.${part}`;
      const child: Branch = branch.children.get(part) ?? {
        name: path,
        total: 0,
        children: new Map(),
      };
      branch.children.set(part, child);
      child.total += total;
      branch = child;
    }
    branch.isLogger = true;
  }
  return root;
}

/** A package that only leads to one other, as `com` does to `com.acme`, shares its line. */
function skipLoneLinks(branch: Branch): Branch {
  const [child] = branch.children.values();
  const isLoneLink = child && branch.children.size === 1 && !branch.isLogger && !child.isLogger;
  return isLoneLink ? skipLoneLinks(child) : branch;
}

interface Line {
  branch: Branch;
  /** The end of its name, after its parent's. */
  part: string;
  depth: number;
}

function linesOf(parent: Branch, collapsed: string[], depth = 0): Line[] {
  const sorted = [...parent.children].sort(([a], [b]) => (a < b ? -1 : 1));
  return sorted.flatMap(([firstPart, first]) => {
    const branch = skipLoneLinks(first);
    const line = { branch, part: firstPart + branch.name.slice(first.name.length), depth };
    return collapsed.includes(branch.name)
      ? line
      : [line, ...linesOf(branch, collapsed, depth + 1)];
  });
}

function LoggerLine(props: Line & { isOpen: boolean; onToggle(): void }): VNode {
  const { branch, part, depth, isOpen, onToggle } = props;
  const { name, total, children } = branch;
  const viewer = useViewer();
  const { loggers, hiddenLoggers } = viewer.log.query;
  const label = oneLine(name, 100) || 'root';
  const isHidden = hiddenLoggers.includes(name);
  return (
    <div class={classes('branch', isHidden && 'hidden')} style={{ '--depth': depth }}>
      {children.size > 0 && (
        <IconButton
          icon={isOpen ? 'down' : 'right'}
          label={`Loggers below ${label}`}
          class="fold"
          aria-expanded={isOpen}
          onClick={onToggle}
        />
      )}
      <button
        class="choice"
        title={label}
        aria-pressed={loggers.includes(name)}
        onClick={() => viewer.find({ loggers: toggled(loggers, name) })}
      >
        <span class="name">{oneLine(part, 100) || 'root'}</span>{' '}
        <span class="count">{count(total)}</span>
      </button>
      <IconButton
        icon="hide"
        label={`Hide ${label}`}
        class="hide"
        aria-pressed={isHidden}
        onClick={() => viewer.filter({ hiddenLoggers: toggled(hiddenLoggers, name) })}
      />
    </div>
  );
}

/** The loggers with their counts. Choosing or hiding one takes its descendants along. */
export function LoggerTree(): VNode {
  const { byLogger } = useViewer().log.hits;
  const [collapsed, setCollapsed] = useState<string[]>([]);
  const lines = useMemo(() => linesOf(treeOf(byLogger), collapsed), [byLogger, collapsed]);
  return (
    <div class="tree">
      {lines.slice(0, MAX_LINES).map((line) => {
        const { name } = line.branch;
        const toggle = (): void => setCollapsed(toggled(collapsed, name));
        return (
          <LoggerLine key={name} {...line} isOpen={!collapsed.includes(name)} onToggle={toggle} />
        );
      })}
      {lines.length > MAX_LINES && <Hint>Fold a branch, or search, to find more.</Hint>}
    </div>
  );
}
