import type { ComponentChildren, VNode } from 'preact';
import { user } from '../state.js';
import { toast } from '../toast.js';
import { signIn, signOut } from './account.js';
import { cartLines, cartTotal, changeQuantity, isPaying } from './cart.js';
import { checkOut } from './checkout.js';
import { euros, type Product, PRODUCTS } from './products.js';
import { go } from './router.js';

function Item({ sku, name, price }: Product): VNode {
  return (
    <>
      <div class={`picture ${sku}`}>
        <svg aria-hidden="true">
          <use href={`#${sku}`} />
        </svg>
      </div>
      <p>
        <b>{name}</b>
        {euros(price)}
      </p>
    </>
  );
}

function Notice(props: { title: string; text: string; children: ComponentChildren }): VNode {
  return (
    <div class="notice">
      <h3>{props.title}</h3>
      <p>{props.text}</p>
      {props.children}
    </div>
  );
}

/** The cart stays as it is while it is being paid for. */
function CartButton(props: { id: string; label?: string; text: string; act(): unknown }): VNode {
  const { id, label, text, act } = props;
  return (
    <button
      type="button"
      id={id}
      class={id === 'pay' ? 'primary' : undefined}
      aria-label={label}
      aria-disabled={isPaying.get()}
      onClick={() => isPaying.get() || act()}
    >
      {text}
    </button>
  );
}

function add(sku: string): void {
  changeQuantity(sku, 1);
  fetch(`/api/stock?sku=${sku}`).catch(() => toast('The stock could not be checked.'));
}

export function ProductsPage(): VNode {
  return (
    <ul class="products">
      {PRODUCTS.map(({ sku, name, price }) => (
        <li key={sku}>
          <Item sku={sku} name={name} price={price} />
          <CartButton id={`add-${sku}`} label={`Add ${name}`} text="Add" act={() => add(sku)} />
        </li>
      ))}
    </ul>
  );
}

async function pay(): Promise<void> {
  const order = await checkOut();
  if (order) go('/cart', { order });
  else toast('The shop did not answer. Paying again will not charge you twice.');
}

export function CartPage(): VNode {
  const lines = cartLines();
  const order: number | undefined = history.state?.order;
  if (!lines.length) {
    return (
      <Notice
        title={order ? 'Thank you' : 'Your cart is empty'}
        text={order ? `Order ${order} is on its way.` : 'A cactus asks for very little.'}
      >
        <a href="/" class="button">
          See the plants
        </a>
      </Notice>
    );
  }
  return (
    <div class="cart">
      <ul>
        {lines.map(({ sku, name, price, quantity }) => (
          <li key={sku}>
            <Item sku={sku} name={name} price={price * quantity} />
            <CartButton
              id={`fewer-${sku}`}
              label={`One fewer ${name}`}
              text="−"
              act={() => changeQuantity(sku, -1)}
            />
            <span>{quantity}</span>
            <CartButton
              id={`more-${sku}`}
              label={`One more ${name}`}
              text="+"
              act={() => changeQuantity(sku, 1)}
            />
          </li>
        ))}
      </ul>
      <CartButton
        id="pay"
        text={isPaying.get() ? 'Paying…' : `Pay ${euros(cartTotal())}`}
        act={pay}
      />
    </div>
  );
}

async function submitSignIn(event: SubmitEvent): Promise<void> {
  event.preventDefault();
  const form = new FormData(event.target as HTMLFormElement);
  if (await signIn(Object.fromEntries(form))) go('/');
  else toast('Signing in failed. Are you offline?');
}

export function AccountPage(): VNode {
  if (user.get()) {
    return (
      <Notice
        title={`Hello, ${user.get()}`}
        text="Each record now has your name in its MDC. Signing out begins a new session."
      >
        <button type="button" id="sign-out" onClick={signOut}>
          Sign out
        </button>
      </Notice>
    );
  }
  return (
    <form name="sign-in" autocomplete="off" onSubmit={submitSignIn}>
      <label>
        Email
        <input name="email" defaultValue="guest@example.com" required />
      </label>
      <label>
        Password
        <input name="password" defaultValue="correct-horse-battery" required />
      </label>
      <button id="sign-in" class="primary">
        Sign in
      </button>
      <p>The shop logs this whole form. See what becomes of the password.</p>
    </form>
  );
}
