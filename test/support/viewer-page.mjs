import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { waitForElement } from './wait-for-element.mjs';

/** Drives the viewer in a tab as a reader would, and reads what is on the screen. */
export function viewerIn(page) {
  const texts = (selector) =>
    page.$$eval(`>>> ${selector}`, (all) => all.map((element) => element.textContent));
  const viewer = {
    page,
    texts,
    text: async (selector) => (await texts(selector)).join('\n'),
    messages: () => texts('[role=option] .message'),
    selected: () => viewer.text('[aria-selected=true] .message'),
    /** Clicks the first element of that kind whose text or label starts with `name`. */
    async click(name, selector = 'button') {
      const found = await page.waitForFunction(
        (name, selector) =>
          [
            ...(document
              .querySelector('logspool-viewer, main')
              .shadowRoot?.querySelectorAll(selector) ?? []),
          ].find((element) =>
            (element.getAttribute('aria-label') ?? element.textContent).startsWith(name),
          ),
        { polling: 50 },
        name,
        selector,
      );
      await found.click();
    },
    /** Replaces a field's text, key by key. */
    async type(label, text) {
      await (await waitForElement(page, `>>> input[aria-label="${label}"]`)).click({ count: 3 });
      await page.keyboard.press('Backspace');
      await page.keyboard.type(text);
    },
    search: (text) => viewer.type('Search records', text),
    /** Drops files, given as `{ name: content }`, on the viewer or on one of its zones. */
    drop: (files, zone = '.viewer') =>
      page.$eval(
        '>>> .viewer',
        async (target, contents, zone) => {
          const dataTransfer = new DataTransfer();
          for (const [name, base64] of contents) {
            const bytes = Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
            dataTransfer.items.add(new File([bytes], name));
          }
          const init = { dataTransfer, bubbles: true, cancelable: true };
          target.dispatchEvent(new DragEvent('dragover', init));
          await new Promise((resolve) => setTimeout(resolve));
          target.getRootNode().querySelector(zone).dispatchEvent(new DragEvent('drop', init));
        },
        Object.entries(files).map(([name, content]) => [
          name,
          Buffer.from(content).toString('base64'),
        ]),
        zone,
      ),
    /** Clicks a button, and gives the bytes that it has the browser save. */
    async saved(name) {
      await page.evaluate(() => {
        const { createObjectURL } = URL;
        window.saved = new Promise(
          (resolve) => (URL.createObjectURL = (blob) => (resolve(blob), createObjectURL(blob))),
        );
      });
      const session = await page.createCDPSession();
      await session.send('Browser.setDownloadBehavior', { behavior: 'deny' });
      await viewer.click(name);
      const read = async () => [...new Uint8Array(await (await window.saved).arrayBuffer())];
      return new Uint8Array(await page.evaluate(read));
    },
    /** What axe-core finds serious or critical, in light and in dark. */
    async seriousFindings() {
      const axePath = createRequire(import.meta.url).resolve('axe-core/axe.min.js');
      if (!(await page.evaluate(() => 'axe' in window)))
        await page.evaluate(readFileSync(axePath, 'utf8'));
      const findings = [];
      for (const value of ['dark', 'light']) {
        await page.emulateMediaFeatures([{ name: 'prefers-color-scheme', value }]);
        const { violations } = await page.evaluate(() =>
          window.axe.run({ resultTypes: ['violations'] }),
        );
        for (const { id, impact, nodes } of violations) {
          if (impact === 'serious' || impact === 'critical')
            findings.push(`${value} ${id}: ${nodes[0].html} ${nodes[0].failureSummary}`);
        }
      }
      return findings;
    },
  };
  return viewer;
}

/** Sizes a tab, and gathers its uncaught errors and console errors, which include CSP's, in `faults`. */
export const watching = (faults) => async (page) => {
  await page.setViewport({ width: 1280, height: 800 });
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
};
