import { getLogger } from 'logspool';
import { saved } from '../saved.js';
import { PRODUCTS } from './products.js';

const log = getLogger('shop.cart');
const quantities = saved('cart', {});

export const cartLines = () =>
  PRODUCTS.map((product) => ({ ...product, quantity: quantities.get()[product.sku] })).filter(
    ({ quantity }) => quantity > 0,
  );

export const cartTotal = () =>
  cartLines().reduce((sum, { price, quantity }) => sum + price * quantity, 0);

export function changeQuantity(sku, change) {
  const quantity = (quantities.get()[sku] ?? 0) + change;
  quantities.set({ ...quantities.get(), [sku]: quantity });
  log.info(change > 0 ? 'item added' : 'item removed', { sku, quantity });
  log.debug(() => `the cart now comes to ${cartTotal()} cents`);
}

export function emptyCart() {
  quantities.set({});
  log.debug('cart emptied');
}
