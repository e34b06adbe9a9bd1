import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import {
  detectBrowserPlatform,
  getInstalledBrowsers,
  install,
  resolveBuildId,
} from '@puppeteer/browsers';
import puppeteer from 'puppeteer-core';
import { installPackages, onPath } from './debian.mjs';

const USUAL_PLACES = [
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  '/Applications/Chromium.app/Contents/MacOS/Chromium',
  '/opt/google/chrome/chrome',
  ...['PROGRAMFILES', 'PROGRAMFILES(X86)', 'LOCALAPPDATA'].map((folder) =>
    join(process.env[folder] ?? '', 'Google/Chrome/Application/chrome.exe'),
  ),
];

const installed = () =>
  onPath('chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable') ??
  USUAL_PLACES.find(existsSync);

/** Google's own Chrome for Testing, for machines where we may not use apt. */
async function download() {
  const cacheDir = fileURLToPath(new URL('../../.cache/chrome', import.meta.url));
  const [earlier] = await getInstalledBrowsers({ cacheDir });
  if (earlier) return earlier.executablePath;
  console.log('Downloading Chrome for Testing');
  const buildId = await resolveBuildId('chrome', detectBrowserPlatform(), 'stable');
  return (await install({ browser: 'chrome', buildId, cacheDir })).executablePath;
}

function missing(detail) {
  const advice =
    'Install Chrome or Chromium (on Debian: apt-get install chromium), or set CHROME_PATH.';
  throw new Error(`Chromium is missing: ${detail}. ${advice}`);
}

/** The path of a Chrome or Chromium: `CHROME_PATH`, an installed one, Debian's or Google's. */
export async function findChromium() {
  const path =
    process.env.CHROME_PATH ||
    installed() ||
    (installPackages('chromium') && installed()) ||
    (await download().catch((error) => missing(`its download failed (${error.message})`)));
  return existsSync(path) ? path : missing(`there is nothing at ${path}`);
}

/** Starts headless Chromium. Takes Puppeteer's launch options. */
export async function launchChromium({ args = [], ...options } = {}) {
  return puppeteer.launch({
    executablePath: await findChromium(),
    timeout: 90_000,
    args: [
      '--disable-gpu',
      '--disable-quic',
      '--disable-component-update',
      // Pages of the browser's own, which take two thirds of a launch's time.
      '--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup,SpareRendererForSitePerProcess',
      ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
      ...args,
    ],
    ...options,
  });
}
