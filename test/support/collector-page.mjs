// A team's way through the collector's page, in any browser and on either back end.
import { expect } from 'vitest';
import { record, TOKEN } from './collector.mjs';
import { postMonth } from './shop-month.mjs';

/** It uses only `evaluate`, which is all that WebKit's driver has. */
function driverOf(page) {
  const inPage = (action, ...values) =>
    page.evaluate(
      (source, values) => {
        const root = document.querySelector('main').shadowRoot;
        const [selector, name, value] = values;
        const all = [...root.querySelectorAll(selector)];
        if (source === 'texts') return all.map((element) => element.textContent);
        const label = (element) => element.getAttribute('aria-label') ?? element.textContent;
        const found = all.find((element) => label(element).includes(name));
        if (source === 'click') found?.click();
        else if (found) Object.assign(found, { value }).dispatchEvent(new Event('change'));
        return !!found;
      },
      action,
      values,
    );
  const act = (...values) => expect.poll(() => inPage(...values)).toBe(true);
  return {
    texts: (selector) => () => inPage('texts', selector),
    click: (name, selector = 'a, button') => act('click', selector, name),
    set: (label, value) => act('set', 'input, select', label, value),
  };
}

/** From a month of records to a new bug, its cause, its state and its release. */
export async function triageOnPage(page, collector) {
  const { texts, click, set } = driverOf(page);
  await postMonth(collector, 200);
  await page.goto(`${collector.url}/#token=${TOKEN}&view=errors`);
  await expect.poll(texts('.kind')).toEqual(['RangeError', 'TypeError', 'Crash']);
  await set('Order', 'new');
  await expect.poll(texts('.kind')).toEqual(['TypeError', 'Crash', 'RangeError']);
  await expect.poll(texts('td.reach')).toContain('12 users 12 sessions');

  await click('TypeError');
  await expect
    .poll(texts('.traits b'))
    .toEqual(expect.arrayContaining(['1.11.0', expect.stringContaining('Safari')]));
  await expect.poll(texts('.graph canvas')).toHaveLength(1);
  await click('Resolve');
  await expect.poll(texts('.page-head .state')).toEqual(['resolved']);
  await click('Errors');
  await expect.poll(async () => (await texts('.kind')()).sort()).toEqual(['Crash', 'RangeError']);
  await click('Resolved');
  await click('Reopen');
  await expect.poll(texts('.toast')).toEqual(['Reopened.']);
  await click('Needs attention');
  await expect.poll(texts('.kind')).toHaveLength(3);

  await set('App', 'shop');
  await expect.poll(texts('.pill.app')).toEqual([]);
  await click('Releases');
  await expect.poll(texts('.page-head h2')).toEqual(['shop 1.11.0']);
  await expect.poll(texts('.releases .release')).toEqual(['1.11.0', '1.10.0', '1.9.0', '1.8.0']);
  expect((await texts('.releases td.clean')()).slice(0, 2)).toEqual(['68%', '90%']);
  await expect.poll(texts('.traits .kind')).toEqual(['TypeError']);
  await expect.poll(texts('.routes tbody th')).toContain('/checkout');
  await expect.poll(texts('.graph canvas')).toHaveLength(2);

  // The other app names its user by another key.
  await set('App', '');
  await expect.poll(texts('.releases .release')).toContain('0.3.1');
  await click('Sessions', 'nav a');
  await set('User', 'carol@shop.example');
  await expect.poll(texts('.cover')).toEqual(Array(4).fill('carol@shop.example'));
  await click('carol', 'a');
  await expect.poll(texts('.total')).toEqual(['5 records']);
  const session = await page.evaluate(() => /session=(\w+)/.exec(location.hash)[1]);
  await collector.post([record(1, { session, time: new Date().toISOString() })]);
  await expect.poll(texts('.total')).toEqual(['6 records']);
}
