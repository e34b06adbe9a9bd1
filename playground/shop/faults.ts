// None of these logs its failure. The captures do.
import { getLogger } from 'logspool';
import { byId, element, toast } from '../dom.js';
import { cartLines, changeQuantity } from './cart.js';
import { checkOut } from './checkout.js';
import { refresh } from './shop.js';

const SLOW_CLICK_MS = 600;
/** A page counts as hung after three seconds. */
const HANG_MS = 6000;
/** Long enough for the browser to draw a toast. */
const PAINT_MS = 100;
const LEAK_INTERVAL_MS = 30;
/** About 32 MB. */
const LEAK_NUMBERS = 4_000_000;

function spin(durationMs: number): void {
  const end = performance.now() + durationMs;
  while (performance.now() < end);
}

function applyCoupon(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (cause) {
    throw new Error('the coupon could not be read', { cause });
  }
}

async function failPayment(): Promise<void> {
  if (!cartLines().length) changeQuantity('cactus', 1);
  refresh();
  toast('The payment ends in a 502, and the shop trips over it.');
  await checkOut('broken');
}

function throwError(): void {
  toast('An uncaught error, with its cause.');
  applyCoupon('SPRING-10');
}

function loseImage(): void {
  toast('An image that is not there.');
  const image = element('img', { src: '/images/monstera.webp', alt: '', hidden: true });
  image.onerror = () => image.remove();
  document.body.append(image);
}

function violateCsp(): void {
  toast('An inline script, which the page’s policy forbids.');
  const script = element('script', {}, 'window.tracked = true');
  document.body.append(script);
  script.remove();
}

function clickSlowly(): void {
  toast(`That click took ${SLOW_CLICK_MS} ms. The web vital INP follows in a moment.`);
  spin(SLOW_CLICK_MS);
}

function warnConsole(): void {
  toast('A plain console.warn, now in the log too.');
  console.warn('%s is deprecated', 'cart.legacyTotal()', { since: '1.3' });
}

function hangPage(): void {
  toast(`The page hangs for ${HANG_MS / 1000} s. Meanwhile the worker tells the collector.`);
  setTimeout(function rankRecommendations() {
    getLogger('shop.search').info('ranking the recommendations');
    spin(HANG_MS);
  }, PAINT_MS);
}

function crashTab(): void {
  // Only Chromium ends a tab at a fixed heap size. Elsewhere a leak could take the machine's memory.
  if (!('memory' in performance)) {
    toast('In this browser, end the tab’s process in a task manager, then reload.');
    return;
  }
  const question =
    'This tab will fill up to 4 GB of memory and die. Reload it to see the crash in the log.';
  if (!confirm(question)) return;
  getLogger('shop.search').info('caching the thumbnails');
  const leak: number[][] = [];
  setInterval(() => leak.push(new Array<number>(LEAK_NUMBERS).fill(0.5)), LEAK_INTERVAL_MS);
}

/** By the id of its button. */
const FAULTS = {
  'fail-payment': failPayment,
  'throw-error': throwError,
  'lose-image': loseImage,
  'violate-csp': violateCsp,
  'slow-click': clickSlowly,
  'warn-console': warnConsole,
  'hang-page': hangPage,
  'crash-tab': crashTab,
};

export function startFaults(): void {
  for (const [id, fault] of Object.entries(FAULTS)) byId(id).addEventListener('click', fault);
}
