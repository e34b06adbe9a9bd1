import { toggled } from '../../../reading/view/view-query.js';
import { hint, iconButton } from '../../dom/controls.js';
import { count, oneLine } from '../../dom/format.js';
import { type Child, h, type View } from '../../dom/view.js';
import type { Viewer } from '../../model/viewer.js';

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

/** The loggers with their counts. Choosing or hiding one takes its descendants along. */
export function loggerTree(viewer: Viewer): View {
  const { hits, query } = viewer.log;
  const { collapsedLoggers } = viewer.screen;
  let linesLeft = MAX_LINES;

  function lines(parent: Branch, depth: number): Child {
    const sorted = [...parent.children].sort(([a], [b]) => (a < b ? -1 : 1));
    return sorted.map(([firstPart, first]) => {
      linesLeft--;
      if (linesLeft < 0) return undefined;
      const branch = skipLoneLinks(first);
      const part = firstPart + branch.name.slice(first.name.length);
      const { name, total, children } = branch;
      const label = oneLine(name, 100) || 'root';
      const isOpen = !collapsedLoggers.includes(name);
      const isHidden = query.hiddenLoggers.includes(name);
      const fold = (): void => viewer.set({ collapsedLoggers: toggled(collapsedLoggers, name) });
      const hide = (): void => viewer.filter({ hiddenLoggers: toggled(query.hiddenLoggers, name) });
      const line = h(
        'div.branch',
        { key: name, class: isHidden && 'hidden', style: `--depth:${depth}` },
        children.size > 0 &&
          iconButton(isOpen ? 'down' : 'right', `Loggers below ${label}`, fold, {
            key: 'fold',
            class: 'fold',
            'aria-expanded': isOpen,
          }),
        h(
          'button.choice',
          {
            title: label,
            'aria-pressed': query.loggers.includes(name),
            onclick: () => viewer.find({ loggers: toggled(query.loggers, name) }),
          },
          h('span.name', null, oneLine(part, 100) || 'root'),
          ' ',
          h('span.count', null, count(total)),
        ),
        iconButton('hide', `Hide ${label}`, hide, { class: 'hide', 'aria-pressed': isHidden }),
      );
      return [line, isOpen && lines(branch, depth + 1)];
    });
  }

  const all = lines(treeOf(hits.byLogger), 0);
  return h('div.tree', null, all, linesLeft < 0 && hint('Fold a branch, or search, to find more.'));
}
