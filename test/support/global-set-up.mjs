import { findChromium } from './chromium.mjs';

/** Runs once, so that test files never race to install a browser. */
export default async function setUp() {
  process.env.CHROME_PATH = await findChromium();
}
