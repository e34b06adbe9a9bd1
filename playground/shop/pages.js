import { drawing, element, toast } from '../dom.js';
import { currentUser, signIn, signOut } from './account.js';
import { cartLines, cartTotal, changeQuantity } from './cart.js';
import { checkOut } from './checkout.js';
import { euros, PRODUCTS } from './products.js';

const button = (text, properties) => element('button', { type: 'button', ...properties }, text);
const picture = (sku) => element('div', { className: `picture ${sku}` }, drawing(sku));
const link = (href, text) => element('a', { href, className: 'button' }, text);
const notice = (title, text, action) =>
  element('div', { className: 'notice' }, element('h3', {}, title), element('p', {}, text), action);

function productsPage({ refresh }) {
  const card = ({ sku, name, price }) =>
    element(
      'li',
      {},
      picture(sku),
      element('p', {}, element('b', {}, name), euros(price)),
      button('Add', {
        id: `add-${sku}`,
        ariaLabel: `Add ${name}`,
        onclick() {
          changeQuantity(sku, 1);
          refresh();
          fetch(`/api/stock?sku=${sku}`).catch(() => toast('The stock could not be checked.'));
        },
      }),
    );
  return element('ul', { className: 'products' }, ...PRODUCTS.map(card));
}

function cartPage({ refresh, go }) {
  const { order } = history.state ?? {};
  if (!cartLines().length) {
    return order
      ? notice('Thank you', `Order ${order} is on its way.`, link('/', 'Keep shopping'))
      : notice('Your cart is empty', 'A cactus asks for very little.', link('/', 'See the plants'));
  }
  const step = ({ sku, name }, change) =>
    button(change > 0 ? '+' : '−', {
      id: `${change > 0 ? 'more' : 'fewer'}-${sku}`,
      ariaLabel: `One ${change > 0 ? 'more' : 'fewer'} ${name}`,
      onclick() {
        changeQuantity(sku, change);
        refresh();
      },
    });
  const line = (item) =>
    element(
      'li',
      {},
      picture(item.sku),
      element('p', {}, element('b', {}, item.name), euros(item.price * item.quantity)),
      step(item, -1),
      element('span', {}, item.quantity),
      step(item, 1),
    );
  const pay = button(`Pay ${euros(cartTotal())}`, {
    id: 'pay',
    className: 'primary',
    async onclick() {
      pay.disabled = true;
      const order = await checkOut().finally(() => (pay.disabled = false));
      if (order) go('/cart', { order });
      else toast('The payment did not go through. Are you offline?');
    },
  });
  return element('div', { className: 'cart' }, element('ul', {}, ...cartLines().map(line)), pay);
}

function accountPage({ refresh, go }) {
  if (currentUser()) {
    const onclick = () => {
      signOut();
      refresh();
    };
    return notice(
      `Hello, ${currentUser()}`,
      'Each record now has your name in its MDC. Signing out begins a new session.',
      button('Sign out', { id: 'sign-out', onclick }),
    );
  }
  const field = (label, name, value) =>
    element('label', {}, label, element('input', { name, value, required: true }));
  return element(
    'form',
    {
      autocomplete: 'off',
      async onsubmit(event) {
        event.preventDefault();
        if (await signIn(Object.fromEntries(new FormData(event.target)))) go('/');
        else toast('Signing in failed. Are you offline?');
      },
    },
    field('Email', 'email', 'guest@example.com'),
    field('Password', 'password', 'correct-horse-battery'),
    element('button', { id: 'sign-in', className: 'primary' }, 'Sign in'),
    element('p', {}, 'The shop logs this whole form. See what becomes of the password.'),
  );
}

/** Each page by its path. It is given `refresh()` to draw it again, and `go(path, state)`. */
export const PAGES = { '/': productsPage, '/cart': cartPage, '/account': accountPage };
