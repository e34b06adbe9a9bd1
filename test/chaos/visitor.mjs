import { once } from 'node:events';
import { launchChromium } from '../support/chromium.mjs';
import { burst, configurePage, flush, numbered } from '../support/logging.mjs';

const FILE = { maxFileSize: '500KB', maxBackups: 100_000, ship: { url: '/logs', interval: 300 } };
const CONFIGURATION = { storage: { maxSize: '2GB' } };

/** Drives the tabs of one browser profile, and keeps book of what they logged. */
export class Visitor {
  written = new Set();
  /** Messages that a `flush()` has vouched for. */
  confirmed = new Set();
  /** Messages that were unconfirmed when the browser was killed. */
  atRisk = new Set();
  #unconfirmed = new Set();
  #browser;
  #tabs;
  #bursts = 0;

  constructor(url, profile, tabCount) {
    this.url = url;
    this.profile = profile;
    this.#tabs = Array(tabCount);
  }

  async burst(index, count) {
    const [page, tag] = await this.#begin(index, count);
    await burst(page, count, tag);
  }

  /** Logs a record a commit, and leaves the tab at it while other things happen. */
  async trickle(index, count) {
    await this.#finishTrickle(index);
    const [page, tag] = await this.#begin(index, count);
    await page.evaluate(
      (count, tag) => {
        let n = 0;
        const next = () => n < count && (logspool.getLogger().info(`${tag} ${n++}`), true);
        window.finishTrickle = () => {
          while (next());
        };
        (async () => {
          while (next()) await logspool.flush();
        })();
      },
      count,
      tag,
    );
  }

  async flush(index) {
    const tab = await this.#finishTrickle(index);
    await flush(tab.page);
    for (const message of tab.messages.splice(0)) {
      this.confirmed.add(message);
      this.#unconfirmed.delete(message);
    }
  }

  async reload(index) {
    const tab = await this.#finishTrickle(index);
    await tab.page.reload();
    tab.messages = [];
    await configurePage(tab.page, FILE, CONFIGURATION);
  }

  async close(index) {
    await (await this.#finishTrickle(index)).page.close();
    this.#tabs[index] = undefined;
  }

  /** The tab stays frozen until it is next used. */
  async freeze(index) {
    const tab = await this.#tab(index);
    await tab.devTools.send('Page.setWebLifecycleState', { state: 'frozen' });
    tab.frozen = true;
  }

  async kill() {
    if (!this.#browser) return;
    const child = this.#browser.process();
    process.kill(-child.pid, 'SIGKILL');
    await once(child, 'exit');
    this.#browser = undefined;
    this.#tabs.fill(undefined);
    for (const message of this.#unconfirmed) this.atRisk.add(message);
    this.#unconfirmed.clear();
  }

  /** Lets every tab commit and ship, and gives a page to read the store from. */
  async settle() {
    for (const index of this.#tabs.keys()) await this.flush(index);
    const { page } = await this.#tab(0);
    await flush(page, { ship: true });
    return page;
  }

  async #begin(index, count) {
    const tab = await this.#tab(index);
    const tag = `burst${this.#bursts++}`;
    for (const message of numbered(count, tag)) {
      tab.messages.push(message);
      this.written.add(message);
      this.#unconfirmed.add(message);
    }
    return [tab.page, tag];
  }

  async #finishTrickle(index) {
    const tab = await this.#tab(index);
    await tab.page.evaluate(() => window.finishTrickle?.());
    return tab;
  }

  /** The tab, opened or thawed if need be. */
  async #tab(index) {
    this.#browser ??= await launchChromium({ userDataDir: this.profile });
    if (!this.#tabs[index]) {
      const page = await this.#browser.newPage();
      await page.goto(this.url);
      await configurePage(page, FILE, CONFIGURATION);
      this.#tabs[index] = { page, devTools: await page.createCDPSession(), messages: [] };
    }
    const tab = this.#tabs[index];
    if (tab.frozen) await tab.devTools.send('Page.setWebLifecycleState', { state: 'active' });
    tab.frozen = false;
    return tab;
  }
}
