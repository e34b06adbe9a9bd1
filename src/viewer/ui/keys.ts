import { iconButton } from '../dom/controls.js';
import { h, type View } from '../dom/view.js';
import type { Viewer } from '../model/viewer.js';

const HELP = [
  ['/', 'Search'],
  ['↓ ↑ j k', 'Next and previous record'],
  ['Home End', 'First and last record'],
  ['Enter', 'Open or close the details'],
  ['e E', 'Next and previous error'],
  ['s', 'Surroundings of a hit'],
  ['f', 'Pause or follow the live tail'],
  ['Esc', 'Close, or go back'],
  ['?', 'This list'],
] as const;

function escape(viewer: Viewer): boolean {
  const { screen, list } = viewer;
  if (screen.hasHelp) viewer.set({ hasHelp: false });
  else if (screen.hasSidebar && viewer.width !== 'wide') viewer.set({ hasSidebar: undefined });
  else if (screen.adjusting) viewer.set({ adjusting: undefined });
  else if (list.showsSurroundings) viewer.toggleSurroundings();
  else if (screen.hasDetail) viewer.set({ hasDetail: false });
  else return false;
  return true;
}

function actionOf(viewer: Viewer, key: string, target: Element): (() => void) | undefined {
  const { list, screen } = viewer;
  const step = (rowCount: number) => (): void => {
    viewer.set({ tab: 'records' });
    viewer.focus('.list');
    list.step(rowCount);
  };
  if (target.matches('input')) {
    const leaves = target.matches('[type=search]') && (key === 'Enter' || key === 'ArrowDown');
    return leaves ? step(0) : undefined;
  }
  const anywhere: Record<string, () => void> = {
    '/': () => viewer.focus('[type=search]'),
    '?': () => viewer.set({ hasHelp: !screen.hasHelp }),
    j: step(1),
    k: step(-1),
    e: () => viewer.jumpToError(1),
    E: () => viewer.jumpToError(-1),
    s: () => viewer.toggleSurroundings(),
    f: () => list.follow(!list.isFollowing),
  };
  const inList: Record<string, () => void> = {
    ArrowDown: step(1),
    ArrowUp: step(-1),
    PageDown: step(list.pageRows),
    PageUp: step(-list.pageRows),
    Home: step(-Infinity),
    End() {
      step(Infinity)();
      list.follow(true);
    },
    Enter() {
      list.step(0);
      viewer.set({ hasDetail: !screen.hasDetail });
    },
  };
  const isInList = screen.tab === 'records' && target.matches('.list, .viewer');
  return anywhere[key] ?? (isInList ? inList[key] : undefined);
}

/** Acts on a key pressed anywhere in the viewer. */
export function handleKey(viewer: Viewer, event: KeyboardEvent): void {
  if (event.ctrlKey || event.metaKey || event.altKey || event.isComposing) return;
  const target = event.target as HTMLInputElement;
  const action = actionOf(viewer, event.key, target);
  action?.();
  if (action || (event.key === 'Escape' && !target.value && escape(viewer))) event.preventDefault();
}

/** The list of keys. */
export function helpCard(viewer: Viewer): View {
  const close = iconButton('close', 'Close', () => viewer.set({ hasHelp: false }));
  return h(
    'section.help',
    { 'aria-label': 'Keyboard shortcuts' },
    h('h2', null, 'Keyboard', close),
    h(
      'dl',
      null,
      HELP.map(([keys, meaning]) => [
        h(
          'dt',
          null,
          keys.split(' ').map((key) => h('kbd', null, key)),
        ),
        h('dd', null, meaning),
      ]),
    ),
  );
}
