// The script of the collector's page.
import { fullPageRoot } from './full-page.js';
import { collectorSource } from './sources/collector-source.js';
import { h, patch } from './ui/dom.js';
import { icon } from './ui/icons.js';
import { Viewer } from './viewer.js';

const TOKEN_KEY = `logspool-viewer.token ${location.pathname}`;
const root = fullPageRoot();
let viewer: Viewer | undefined;

/** Keeps the token for as long as the tab lives, where storage is allowed. */
function remembered(token?: string): string {
  try {
    if (token !== undefined) sessionStorage.setItem(TOKEN_KEY, token);
    return sessionStorage.getItem(TOKEN_KEY) ?? '';
  } catch {
    return token ?? '';
  }
}

function askForToken(wasRefused: boolean, session: string | undefined): void {
  viewer?.close();
  const onsubmit = (event: Event): void => {
    event.preventDefault();
    start(root.querySelector('input')!.value.trim(), session);
  };
  const form = h(
    'form.blank',
    { onsubmit, class: wasRefused && 'alert' },
    h('span.badge', null, icon('lock')),
    h(
      'h2',
      null,
      wasRefused ? 'The collector refused that token' : 'This collector asks for its token',
    ),
    h('p', null, 'It is in the address that “logspool collect” printed when it started.'),
    h(
      'div.actions',
      null,
      h('input', { type: 'password', 'aria-label': 'Token', placeholder: 'Token', required: true }),
      h('button.button.primary', null, 'Show logs'),
    ),
  );
  patch(root, [h('div.viewer', null, form)]);
  root.querySelector('input')!.focus();
}

function start(token: string, session: string | undefined): void {
  viewer?.close();
  root.replaceChildren();
  const onRefused = (): void => askForToken(!!token, session);
  viewer = new Viewer(root, collectorSource(remembered(token), onRefused), { session });
  viewer.focus('.viewer');
}

function startFromAddress(): void {
  // A plus in a token is a plus, not a space.
  const fields = new URLSearchParams(location.hash.slice(1).replaceAll('+', '%2B'));
  const token = fields.get('token') ?? remembered();
  // So that the token isn't bookmarked, or shared along with the address.
  fields.delete('token');
  history.replaceState(
    null,
    '',
    `${location.pathname}${location.search}${`#${fields}`.replace(/^#$/, '')}`,
  );
  start(token, fields.get('session') ?? undefined);
}

addEventListener('hashchange', startFromAddress);
startFromAddress();
