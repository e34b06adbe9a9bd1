import { getLogger } from 'logspool';
import { byId } from '../dom.js';
import { user } from '../state.js';
import { cartLines } from './cart.js';
import { pageAt } from './pages.js';
import { PRODUCTS } from './products.js';

function refreshNavigation(): void {
  const count = cartLines().reduce((sum, { quantity }) => sum + quantity, 0);
  byId('cart-count').textContent = `${count}`;
  byId('to-account').textContent = user.get() ?? 'Sign in';
  for (const link of byId('shop').querySelectorAll<HTMLAnchorElement>('nav a')) {
    link.ariaCurrent = link.pathname === location.pathname ? 'page' : null;
  }
}

/** Draws the page of the current address, and keeps the keyboard's place in it. */
export function refresh(): void {
  const view = byId('shop-page');
  const focused = view.querySelector(':focus');
  view.replaceChildren(pageAt(location.pathname, { refresh, go }));
  if (focused) (document.getElementById(focused.id) ?? view).focus();
  refreshNavigation();
}

function go(path: string, state?: object): void {
  if (path === location.pathname) history.replaceState(state, '', path);
  else history.pushState(state, '', path);
  refresh();
}

export function startShop(): void {
  byId('shop').addEventListener('click', (event) => {
    const link = (event.target as Element).closest('a');
    if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    go(link.pathname);
  });
  addEventListener('popstate', refresh);
  refresh();
  getLogger('shop').info('shop opened', { products: PRODUCTS.length });
}
