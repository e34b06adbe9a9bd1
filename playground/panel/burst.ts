import { flush, getConsent, getLogger } from 'logspool';
import { PRODUCTS } from '../shop/products.js';
import { burstSize, log4jText, state } from '../state.js';
import { toast } from '../toast.js';
import { countOf } from './gauges.js';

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

function describeBurst(count: number): string {
  if (getConsent() === 'none') return 'Consent is withdrawn, so the burst has left no record.';
  if (log4jText.get() === null) return `${countOf(count)} logged.`;
  return `${count.toLocaleString('en')} log calls made. The log4j configuration decides which are kept.`;
}

export const isBursting = state(false);

export async function logBurst(): Promise<void> {
  if (isBursting.get()) return;
  isBursting.set(true);
  const count = burstSize.get();
  try {
    for (let number = 1; number <= count; number++) {
      logOne(number);
      if (number % Math.ceil(count / SLICES) === 0) await flush();
    }
    toast(describeBurst(count));
  } catch (error) {
    toast(`The burst broke off. ${error}`);
  } finally {
    isBursting.set(false);
  }
}
