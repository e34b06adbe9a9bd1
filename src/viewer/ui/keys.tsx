import { Fragment, type VNode } from 'preact';
import { IconButton } from '../components/controls.js';
import type { Viewer } from '../model/viewer.js';
import { useViewer } from './context.js';

/** Focuses a part of the viewer, once it is rendered. */
type Focus = (selector: string) => void;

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
  else if (screen.settingsOf) viewer.set({ settingsOf: undefined });
  else if (list.showsSurroundings) viewer.toggleSurroundings();
  else if (screen.hasDetail) viewer.set({ hasDetail: false });
  else return false;
  return true;
}

function actionOf(
  viewer: Viewer,
  key: string,
  target: Element,
  focus: Focus,
): (() => void) | undefined {
  const { list, screen } = viewer;
  const step = (rowCount: number) => (): void => {
    viewer.set({ tab: 'records' });
    focus('.list');
    list.step(rowCount);
  };
  if (target.matches('input')) {
    const leaves = target.matches('[type=search]') && (key === 'Enter' || key === 'ArrowDown');
    return leaves ? step(0) : undefined;
  }
  const anywhere: Record<string, () => void> = {
    '/': () => focus('[type=search]'),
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
  const isInList = viewer.tab === 'records' && target.matches('.list, .viewer');
  return anywhere[key] ?? (isInList ? inList[key] : undefined);
}

/** Acts on a key pressed anywhere in the viewer. */
export function handleKey(viewer: Viewer, event: KeyboardEvent, focus: Focus): void {
  if (event.ctrlKey || event.metaKey || event.altKey || event.isComposing) return;
  const target = event.target as HTMLInputElement;
  const action = actionOf(viewer, event.key, target, focus);
  action?.();
  if (action || (event.key === 'Escape' && !target.value && escape(viewer))) event.preventDefault();
}

/** The list of keys. */
export function HelpCard(): VNode {
  const viewer = useViewer();
  return (
    <section class="help" aria-label="Keyboard shortcuts">
      <h2>
        Keyboard
        <IconButton icon="close" label="Close" onClick={() => viewer.set({ hasHelp: false })} />
      </h2>
      <dl>
        {HELP.map(([keys, meaning]) => (
          <Fragment key={keys}>
            <dt>
              {keys.split(' ').map((key) => (
                <kbd key={key}>{key}</kbd>
              ))}
            </dt>
            <dd>{meaning}</dd>
          </Fragment>
        ))}
      </dl>
    </section>
  );
}
