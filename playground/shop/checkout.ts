import { getLogger } from 'logspool';
import { paymentId } from '../state.js';
import { cartLines, cartTotal, emptyCart, isPaying } from './cart.js';
import { post } from './post.js';

/** Pays for the cart and gives the order's number, or nothing when the shop is out of reach. */
export async function checkOut(gateway = 'working'): Promise<number | undefined> {
  const log = getLogger('shop.checkout').with({ gateway });
  const total = cartTotal();
  log.info('paying', { total, lines: cartLines().length, cardNumber: '4242 4242 4242 4242' });

  const id = paymentId.get() ?? crypto.randomUUID();
  paymentId.set(id);
  isPaying.set(true);
  let response: Response;
  try {
    response = await post('/api/pay?token=tok_8f3a91c2', { id, total, gateway });
  } catch (cause) {
    log.error('payment failed', new Error('the shop is out of reach', { cause }));
    return undefined;
  } finally {
    isPaying.set(false);
  }

  // The shop's bug, there to be found: a failed payment has no receipt.
  const { receipt }: { receipt: { order: number } } = await response.json();
  const order = receipt.order;
  log.info('order placed', { order, total });
  emptyCart();
  return order;
}
