// None of these logs its failure. The captures do.
import { getLogger } from 'logspool';
import type { VNode } from 'preact';
import { toast } from '../toast.js';
import { cartLines, changeQuantity, isPaying } from './cart.js';
import { checkOut } from './checkout.js';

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
  if (isPaying.get()) return;
  if (!cartLines().length) changeQuantity('cactus', 1);
  toast('This payment goes to a broken gateway.');
  await checkOut('broken');
}

function throwError(): void {
  toast('An uncaught error, with its cause.');
  applyCoupon('SPRING-10');
}

function loseImage(): void {
  toast('An image that is not there.');
  const image = Object.assign(new Image(), { src: '/images/monstera.webp', hidden: true });
  image.onerror = () => image.remove();
  document.body.append(image);
}

function violateCsp(): void {
  toast('An inline script, which the page’s policy forbids.');
  const script = document.createElement('script');
  script.textContent = 'window.tracked = true';
  document.body.append(script);
  script.remove();
}

function clickSlowly(): void {
  toast(`That click took ${SLOW_CLICK_MS} ms.`);
  spin(SLOW_CLICK_MS);
}

function warnConsole(): void {
  toast('A plain console.warn.');
  console.warn('%s is deprecated', 'cart.legacyTotal()', { since: '1.3' });
}

function hangPage(): void {
  toast(`The page hangs for ${HANG_MS / 1000} s. Its worker goes on.`);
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

const FAULTS = [
  ['fail-payment', 'Fail a payment', failPayment],
  ['throw-error', 'Throw an error', throwError],
  ['lose-image', 'Lose an image', loseImage],
  ['violate-csp', 'Violate the CSP', violateCsp],
  ['slow-click', 'Slow down a click', clickSlowly],
  ['warn-console', 'Call console.warn', warnConsole],
  ['hang-page', 'Hang the page', hangPage],
  ['crash-tab', 'Crash the tab', crashTab],
] as const;

export function Faults(): VNode {
  return (
    <section class="card faults" aria-labelledby="faults-title">
      <h2 id="faults-title">Break the shop</h2>
      {FAULTS.map(([id, text, fault]) => (
        <button type="button" id={id} onClick={fault}>
          {text}
        </button>
      ))}
      <p>
        The shop is minified. Drop{' '}
        <a href="/assets/shop.js.map" download>
          its source map
        </a>{' '}
        on the viewer to see the original lines.
      </p>
    </section>
  );
}
