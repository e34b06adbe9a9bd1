import Bowser from 'bowser';
import { isbot } from 'isbot';

const MAX_USER_AGENT_CHARS = 500;
const MAX_CACHED_NAMES = 1000;
const CRAWLER_MARK = ' (crawler)';
/** isbot counts these as bots, but they run an app's own tests, whose errors are wanted. */
const TEST_TOOL = /Headless(?=Chrome)|\b(?:Cypress|Electron|Playwright|jsdom|HappyDOM)\/\S*/g;
const SHORT_NAMES: Record<string, string> = {
  'Microsoft Edge': 'Edge',
  'Samsung Internet for Android': 'Samsung Internet',
  'Chrome OS': 'ChromeOS',
};

/** The collector asks for each request, and parsing takes some tens of microseconds. */
const names = new Map<string, string>();

const shorten = (name: string): string => SHORT_NAMES[name] ?? name;

function parse(userAgent: string): string {
  const text = userAgent.replace(TEST_TOOL, '').trim();
  if (!text) return '';
  const { browser, os, platform } = Bowser.parse(text);
  const { name = '', version = '' } = browser;
  // For a program that it doesn't know, bowser gives a part of the text as the name.
  const isKnown = Object.values(Bowser.BROWSER_MAP).includes(name);
  if (platform.type === 'bot') return `${isKnown ? name : 'Bot'}${CRAWLER_MARK}`;
  // Scripts such as curl are bots to isbot too, but a server may send its records with one.
  if (text.startsWith('Mozilla/') && isbot(text)) return `Bot${CRAWLER_MARK}`;
  if (!isKnown) return '';

  const release = name === 'Safari' ? version : version.split('.')[0];
  const isWebView = name === 'Safari' && !version;
  const program = isWebView ? 'Web view' : `${shorten(name)} ${release}`.trim();
  return os.name ? `${program} on ${shorten(os.name)}` : program;
}

/**
 * Such as `Firefox 140 on Windows`, `Web view on iOS` or `Googlebot (crawler)`. It is empty for a
 * program that is no browser.
 */
export function browserName(userAgent: string): string {
  const text = userAgent.slice(0, MAX_USER_AGENT_CHARS);
  if (names.size >= MAX_CACHED_NAMES) names.clear();
  const name = names.get(text) ?? parse(text);
  names.set(text, name);
  return name;
}

/** Whether a name that `browserName` gave, as in a record's `browser`, is a crawler's. */
export function isCrawler(browser: string): boolean {
  return browser.endsWith(CRAWLER_MARK);
}
