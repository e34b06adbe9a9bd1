import { getLogger } from 'logspool';
import { paymentId, quantities, state } from '../state.js';
import { type Product, PRODUCTS } from './products.js';

export interface CartLine extends Product {
  quantity: number;
}

const log = getLogger('shop.cart');

export const isPaying = state(false);

const quantityOf = (sku: string): number => quantities.get()[sku] ?? 0;

export function cartLines(): CartLine[] {
  const lines = PRODUCTS.map((product) => ({ ...product, quantity: quantityOf(product.sku) }));
  return lines.filter(({ quantity }) => quantity > 0);
}

export function cartTotal(): number {
  return cartLines().reduce((sum, { price, quantity }) => sum + price * quantity, 0);
}

export function changeQuantity(sku: string, change: number): void {
  const quantity = quantityOf(sku) + change;
  quantities.set({ ...quantities.get(), [sku]: quantity });
  paymentId.set(null);
  log.info(change > 0 ? 'item added' : 'item removed', { sku, quantity });
  // A function is only called when its level is enabled.
  log.debug(() => `the cart now comes to ${cartTotal()} cents`);
}

export function emptyCart(): void {
  quantities.set({});
  paymentId.set(null);
  log.debug('cart emptied');
}
