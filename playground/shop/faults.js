import { byId, element, toast } from '../dom.js';
import { cartLines, changeQuantity } from './cart.js';
import { checkOut } from './checkout.js';
import { PRODUCTS } from './products.js';
import { refresh } from './shop.js';

const FREEZE_MS = 600;

function applyCoupon(text) {
  try {
    return JSON.parse(text);
  } catch (cause) {
    throw new Error('the coupon could not be read', { cause });
  }
}

/** None of these logs its failure. The captures do. */
const FAULTS = {
  async 'fail-payment'() {
    if (!cartLines().length) changeQuantity(PRODUCTS[0].sku, 1);
    refresh();
    toast('The payment ends in a 502, and the shop trips over it.');
    await checkOut('broken');
  },
  'throw-error'() {
    toast('An uncaught error, with its cause.');
    applyCoupon('SPRING-10');
  },
  'lose-image'() {
    toast('An image that is not there.');
    const image = element('img', { src: '/images/monstera.webp', alt: '', hidden: true });
    image.onerror = () => image.remove();
    document.body.append(image);
  },
  'violate-csp'() {
    toast('An inline script, which the page’s policy forbids.');
    document.body.appendChild(element('script', {}, 'window.tracked = true')).remove();
  },
  'freeze-page'() {
    toast(`The page stood still for ${FREEZE_MS} ms. INP follows in a moment.`);
    for (const end = performance.now() + FREEZE_MS; performance.now() < end;);
  },
  'warn-console'() {
    toast('A plain console.warn, now in the log too.');
    console.warn('%s is deprecated', 'cart.legacyTotal()', { since: '1.3' });
  },
};

export function startFaults() {
  for (const [id, fault] of Object.entries(FAULTS)) byId(id).addEventListener('click', fault);
}
