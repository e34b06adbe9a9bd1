import { button, drawing, element, toast } from '../dom.js';
import { user } from '../state.js';
import { signIn, signOut } from './account.js';
import { type CartLine, cartLines, cartTotal, changeQuantity } from './cart.js';
import { checkOut } from './checkout.js';
import { euros, type Product, PRODUCTS } from './products.js';

/** What a page can ask of the shop. */
export interface Router {
  /** Draws the page again. */
  refresh(): void;
  go(path: string, state?: object): void;
}

const picture = (sku: string): Node =>
  element('div', { className: `picture ${sku}` }, drawing(sku));
const caption = (name: string, cents: number): Node =>
  element('p', {}, element('b', {}, name), euros(cents));
const link = (href: string, text: string): Node =>
  element('a', { href, className: 'button' }, text);

function notice(title: string, text: string, action: Node): Node {
  return element(
    'div',
    { className: 'notice' },
    element('h3', {}, title),
    element('p', {}, text),
    action,
  );
}

function productCard({ sku, name, price }: Product, router: Router): Node {
  const add = button('Add', { id: `add-${sku}`, ariaLabel: `Add ${name}` });
  add.onclick = () => {
    changeQuantity(sku, 1);
    router.refresh();
    fetch(`/api/stock?sku=${sku}`).catch(() => toast('The stock could not be checked.'));
  };
  return element('li', {}, picture(sku), caption(name, price), add);
}

function productsPage(router: Router): Node {
  const cards = PRODUCTS.map((product) => productCard(product, router));
  return element('ul', { className: 'products' }, ...cards);
}

function cartRow({ sku, name, price, quantity }: CartLine, router: Router): Node {
  function step(sign: string, word: string, change: number): Node {
    return button(sign, {
      id: `${word}-${sku}`,
      ariaLabel: `One ${word} ${name}`,
      onclick() {
        changeQuantity(sku, change);
        router.refresh();
      },
    });
  }

  const stepper = [
    step('−', 'fewer', -1),
    element('span', {}, `${quantity}`),
    step('+', 'more', 1),
  ];
  return element('li', {}, picture(sku), caption(name, price * quantity), ...stepper);
}

function payButton(router: Router): Node {
  const pay = button(`Pay ${euros(cartTotal())}`, { id: 'pay', className: 'primary' });
  pay.onclick = async () => {
    pay.disabled = true;
    try {
      const order = await checkOut();
      if (order) router.go('/cart', { order });
      else toast('The payment did not go through. Are you offline?');
    } finally {
      pay.disabled = false;
    }
  };
  return pay;
}

function cartPage(router: Router): Node {
  const rows = cartLines().map((line) => cartRow(line, router));
  if (rows.length) {
    return element('div', { className: 'cart' }, element('ul', {}, ...rows), payButton(router));
  }
  const order: number | undefined = history.state?.order;
  return order
    ? notice('Thank you', `Order ${order} is on its way.`, link('/', 'Keep shopping'))
    : notice('Your cart is empty', 'A cactus asks for very little.', link('/', 'See the plants'));
}

function signInForm(router: Router): Node {
  const field = (label: string, name: string, value: string): Node =>
    element('label', {}, label, element('input', { name, value, required: true }));
  const form = element(
    'form',
    { autocomplete: 'off', name: 'sign-in' },
    field('Email', 'email', 'guest@example.com'),
    field('Password', 'password', 'correct-horse-battery'),
    element('button', { id: 'sign-in', className: 'primary' }, 'Sign in'),
    element('p', {}, 'The shop logs this whole form. See what becomes of the password.'),
  );
  form.onsubmit = async (event) => {
    event.preventDefault();
    if (await signIn(Object.fromEntries(new FormData(form)))) router.go('/');
    else toast('Signing in failed. Are you offline?');
  };
  return form;
}

function accountPage(router: Router): Node {
  if (!user.get()) return signInForm(router);
  const leave = button('Sign out', { id: 'sign-out' });
  leave.onclick = () => {
    signOut();
    router.refresh();
  };
  const text = 'Each record now has your name in its MDC. Signing out begins a new session.';
  return notice(`Hello, ${user.get()}`, text, leave);
}

/** The page at a path. */
export function pageAt(path: string, router: Router): Node {
  if (path === '/cart') return cartPage(router);
  if (path === '/account') return accountPage(router);
  return productsPage(router);
}
