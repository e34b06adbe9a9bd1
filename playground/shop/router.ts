import { redraw } from '../state.js';

addEventListener('popstate', redraw);

export function go(path: string, state?: object): void {
  if (path === location.pathname) history.replaceState(state, '', path);
  else history.pushState(state, '', path);
  redraw();
}

/** Takes a plain click on any link in the shop. */
export function followLink(event: MouseEvent): void {
  const link = (event.target as Element).closest('a');
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  go(link.pathname);
}
