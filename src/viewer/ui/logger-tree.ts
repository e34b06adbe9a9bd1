import { toggled } from '../../reading/query/query.js';
import type { Viewer } from '../viewer.js';
import { type Child, h, type View } from './dom.js';
import { count, oneLine } from './format.js';
import { iconButton } from './icons.js';

const MAX_LINES = 300;
const MAX_DEPTH = 8;

interface Branch {
  name: string;
  total: number;
  children: Map<string, Branch>;
}

function treeOf(names: string[], totals: Uint32Array): Branch {
  const root: Branch = { name: '', total: 0, children: new Map() };
  names.forEach((name, id) => {
    let branch = root;
    for (const part of name.split('.', MAX_DEPTH)) {
      const path = branch === root ? part : `${branch.name}.${part}`;
      const child = branch.children.get(part) ?? { name: path, total: 0, children: new Map() };
      branch.children.set(part, child);
      (branch = child).total += totals[id] ?? 0;
    }
  });
  return root;
}

/** The loggers with their counts. Choosing or hiding one takes its descendants along. */
export function loggerTree(viewer: Viewer): View {
  const { table, hits, query } = viewer.log;
  const { collapsedLoggers } = viewer.screen;
  let linesLeft = MAX_LINES;

  function lines(parent: Branch, depth: number): Child {
    const parts = [...parent.children.keys()].sort();
    return parts.map((part) => {
      const branch = parent.children.get(part)!;
      if (--linesLeft < 0) return;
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
            onclick: () => viewer.filter({ loggers: toggled(query.loggers, name) }),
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

  const all = lines(treeOf(table.loggers.list, hits.byLogger), 0);
  return h(
    'div.tree',
    null,
    all,
    linesLeft < 0 && h('p.hint', null, 'Fold a branch, or search, to find more.'),
  );
}
