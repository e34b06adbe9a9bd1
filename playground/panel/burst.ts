import { flush, getLogger } from 'logspool';
import { PRODUCTS } from '../shop/products.js';

/** Committed one after the other, so that the files can be seen to roll. */
const SLICES = 10;

const search = getLogger('shop.search');
const stock = getLogger('shop.stock');

function logOne(number: number): void {
  const sku = PRODUCTS[number % PRODUCTS.length]?.sku;
  if (number % 499 === 0) stock.warn('stock is low', { number, sku, left: number % 7 });
  else if (number % 3 === 0) stock.debug('stock checked', { number, sku });
  else search.info('search answered', { number, query: sku, ms: 4 + ((number * 7) % 41) });
}

/** Logs that many records, and resolves when all are stored. */
export async function burst(count: number): Promise<void> {
  for (let number = 1; number <= count; number++) {
    logOne(number);
    if (number % Math.ceil(count / SLICES) === 0 || number === count) await flush();
  }
}
