import { type Consent, getLogger, setConsent } from 'logspool';
import type { VNode } from 'preact';
import { describeUnsent, gauges, readGauges } from '../panel/gauges.js';
import { clearedAt, redraw, release, user } from '../state.js';
import { cartLines } from './cart.js';
import { chooseOffer } from './offer.js';
import { AccountPage, CartPage, ProductsPage } from './pages.js';
import { PRODUCTS } from './products.js';
import { followLink } from './router.js';

const PAGES: Record<string, () => VNode> = { '/cart': CartPage, '/account': AccountPage };

export function openShop(): void {
  getLogger('shop').info('shop opened', { products: PRODUCTS.length });
  // In a task of its own, so that a release's bug stops nothing else.
  const start = (): void => void setTimeout(() => chooseOffer(release.get()));
  start();
  release.watch(start);
}

/** What the user must agree to first, if the choice deletes anything. */
function questionFor(consent: Consent): string {
  const unsent = describeUnsent();
  if (consent === 'none') return `Withdraw consent, and delete the stored log? ${unsent}`;
  return consent === 'store' && unsent ? `Stop sending? ${unsent}` : '';
}

/** logspool remembers the choice itself, for all tabs and later visits. */
async function chooseConsent(consent: Consent): Promise<void> {
  const question = questionFor(consent);
  if (question && !confirm(question)) return redraw();
  const stored = setConsent(consent);
  readGauges();
  await stored;
  if (consent === 'none') clearedAt.set(Date.now());
}

export function Shop(): VNode {
  const Page = PAGES[location.pathname] ?? ProductsPage;
  const count = cartLines().reduce((sum, { quantity }) => sum + quantity, 0);
  const linkTo = (href: string) => ({
    href,
    'aria-current': href === location.pathname ? ('page' as const) : undefined,
  });
  return (
    <section id="shop" class="card shop" aria-labelledby="shop-name" onClick={followLink}>
      <header>
        <h2 id="shop-name">Fernhill</h2>
        <nav aria-label="Shop">
          <a id="to-plants" {...linkTo('/')}>
            Plants
          </a>
          <a id="to-cart" {...linkTo('/cart')}>
            Cart <span id="cart-count">{count}</span>
          </a>
          <a id="to-account" {...linkTo('/account')}>
            {user.get() ?? 'Sign in'}
          </a>
        </nav>
      </header>
      <div id="shop-page">
        <Page />
      </div>
      <footer>
        <label for="consent">Consent</label>
        <select
          id="consent"
          value={gauges.get().consent}
          onChange={({ currentTarget }) => chooseConsent(currentTarget.value as Consent)}
        >
          <option value="ship">Send logs</option>
          <option value="store">Device only</option>
          <option value="none">Withdrawn</option>
        </select>
      </footer>
    </section>
  );
}
