import { expect, test } from 'vitest';
import { openWith } from '../support/capture-page.mjs';
import { messagesIn, recordsIn } from '../support/records.mjs';
import { useScene } from '../support/scene.mjs';

const scene = useScene();

async function openShowing(html) {
  const page = await openWith(scene, 'captureInteractions');
  await page.evaluate((html) => {
    document.body.setHTMLUnsafe(html);
    addEventListener('submit', (event) => event.preventDefault());
  }, html);
  return page;
}

test('steps are logged with targets that a person recognises', async () => {
  const page = await openShowing(`
    <form id="checkout">
      <label>Email <input name="email"></label>
      <label id="remember"><input type="checkbox"> Remember me</label>
      <button><b>Pay</b> now</button>
    </form>
    <a href="#top"><img alt="Home"></a> <p class="note">Some content</p>`);
  await page.type('[name=email]', 'ann');
  await page.click('#remember');
  await page.click('b');
  await page.keyboard.press('Escape');
  await page.click('a');
  await page.click('p');
  const records = await recordsIn(page, { logger: 'capture.interactions' });
  expect(records.map(({ message }) => message)).toEqual([
    "change input 'Email'",
    "click checkbox 'Remember me'",
    "change checkbox 'Remember me'",
    "click button 'Pay now'",
    'submit form#checkout',
    "key Escape button 'Pay now'",
    "click link 'Home'",
    'click p.note',
  ]);
  expect(records[5].data).toEqual({ type: 'key', key: 'Escape', target: "button 'Pay now'" });
});

test('nothing typed is stored, from any kind of field or from a suggestion', async () => {
  const page = await openShowing(`
    <input class="field" type="password" oninput="this.setAttribute('value', value)">
    <input class="field" oninput="title = value; echo.textContent = 'Search for ' + value">
    <label>Note <textarea class="field" oninput="textContent = value"></textarea></label>
    <div role="button" id="card">Card <p class="field" contenteditable>x</p></div>
    <div contenteditable><a class="field" href="#">link</a></div>
    <p role="option" id="echo">Search</p> <button id="key-7">7</button>`);
  for (const field of await page.$$('.field')) {
    await field.click();
    await page.keyboard.type('hunter2');
    await page.keyboard.press('Enter');
    await field.click();
  }
  await page.evaluate(() => document.querySelectorAll('input').forEach((field) => field.remove()));
  await page.evaluate(() =>
    document.querySelectorAll('#card, #echo, button').forEach((it) => it.click()),
  );
  const records = await recordsIn(page);
  expect(records.filter(({ data }) => data.key === 'Enter')).toHaveLength(5);
  expect(records.slice(-3).map(({ data }) => data.target)).toEqual([
    "button 'Card'",
    'p#echo',
    'button',
  ]);
  expect(JSON.stringify(records)).not.toContain('hunter');
});

test('only controls are named, and without mail addresses or digits', async () => {
  const page = await openShowing(`
    <button>Pay with 4111 1111 1111 1112</button> <a href="#">Write to ann@shop.test now</a>
    <button aria-label="Digit 4"></button> <button>7<small>PQRS</small></button>
    <button><p>8</p> <p>TUV</p></button> <div id="key-9" onclick=""></div>
    <table><tr><td style="cursor: pointer" title="Ann Smith">Ann Smith, diabetes</td></table>
    <img alt="Ann Smith"> <p role="option"><a href="#">fern pot</a></p>
    <button aria-label="2, A B C"></button>`);
  await page.evaluate(() =>
    document.querySelectorAll('button, a, div, td, img').forEach((element) => element.click()),
  );
  expect(await messagesIn(page)).toEqual([
    "click button 'Pay with *'",
    "click link 'Write to * now'",
    "click button 'Digit *'",
    'click button',
    'click button (2 times in all)',
    'click div#key-*',
    'click td',
    'click img',
    'click a',
    'click button',
  ]);
});

test('a repeated click stands before the error that it causes', async () => {
  const page = await openShowing('<button onclick="if (++clicks === 3) pay()">Pay</button>');
  await page.evaluate(() => {
    window.clicks = 0;
    window.capture.captureErrors();
    for (let n = 0; n < 3; n++) document.querySelector('button').click();
  });
  expect(await messagesIn(page)).toEqual([
    "click button 'Pay'",
    "click button 'Pay' (3 times in all)",
    'Uncaught ReferenceError: pay is not defined',
  ]);
});

test('shadow roots are seen into, and the attribute hides a region', async () => {
  const page = await openShowing(`
    <x-form><template shadowrootmode="open">
      <form aria-label="Login" onsubmit="return false">
        <input placeholder="User"><button><slot></slot></button>
      </form>
    </template>Sign in</x-form>
    <div data-logspool-mask>
      <x-row><template shadowrootmode="open"><button class="row">Ann</button></template></x-row>
    </div>
    <button id="pay">Pay <span data-logspool-mask>Ann</span></button>`);
  await page.type('x-form >>> input', 'ann');
  await page.click('x-form >>> button');
  await page.click('x-row >>> button');
  await page.evaluate(() => document.querySelector('#pay').click());
  expect(await messagesIn(page)).toEqual([
    "change input 'User'",
    "click button 'Sign in'",
    "submit form 'Login'",
    'click button.row',
    "click button 'Pay'",
  ]);
});

test('repeated clicks are folded, in their place among the steps', async () => {
  const page = await openShowing('<button>Retry</button><button>Quit</button>');
  await page.evaluate(() => {
    const [retry, quit] = document.querySelectorAll('button');
    for (let n = 0; n < 12; n++) retry.click();
    quit.click();
  });
  expect(await recordsIn(page)).toMatchObject([
    { message: "click button 'Retry'" },
    { message: "click button 'Retry' (12 times in all)", data: { count: 11, total: 12 } },
    { message: "click button 'Quit'" },
  ]);
});
