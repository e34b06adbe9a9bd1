import { getLogger } from 'logspool';
import { byId } from '../dom.js';
import { currentUser } from './account.js';
import { cartLines } from './cart.js';
import { PAGES } from './pages.js';
import { PRODUCTS } from './products.js';

/** Draws the page of the current address. */
export function refresh() {
  const view = byId('shop-page');
  const focused = view.contains(document.activeElement) && document.activeElement.id;
  view.replaceChildren((PAGES[location.pathname] ?? PAGES['/'])({ refresh, go }));
  if (focused !== false) (byId(focused) ?? view).focus();

  byId('cart-count').textContent = cartLines().reduce((sum, { quantity }) => sum + quantity, 0);
  byId('to-account').textContent = currentUser() ?? 'Sign in';
  for (const link of byId('shop').querySelectorAll('nav a')) {
    link.ariaCurrent = link.pathname === location.pathname ? 'page' : null;
  }
}

function go(path, state = null) {
  history[path === location.pathname ? 'replaceState' : 'pushState'](state, '', path);
  refresh();
}

export function startShop() {
  byId('shop').addEventListener('click', (event) => {
    const link = event.target.closest('a');
    if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    go(link.pathname);
  });
  addEventListener('popstate', refresh);
  refresh();
  getLogger('shop').info('shop opened', { products: PRODUCTS.length });
}
