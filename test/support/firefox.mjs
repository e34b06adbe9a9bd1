import puppeteer from 'puppeteer-core';
import { installPackages, onPath } from './debian.mjs';

const installed = () => onPath('firefox-esr', 'firefox');

/** Starts headless Firefox: `FIREFOX_PATH`, an installed one, or Debian's, which it installs. */
export function launchFirefox(options = {}) {
  const executablePath =
    process.env.FIREFOX_PATH || installed() || (installPackages('firefox-esr') && installed());
  if (!executablePath) throw new Error('Firefox is missing. Install it, or set FIREFOX_PATH.');
  return puppeteer.launch({ browser: 'firefox', executablePath, timeout: 90_000, ...options });
}
