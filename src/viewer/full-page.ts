import { adoptStyles } from './styles/adopt-styles.js';

/** Gives a page that is only the viewer its styled shadow root, as large as the window. */
export function fullPageRoot(moreStyles = ''): ShadowRoot {
  const host = document.querySelector('main') ?? document.body;
  document.body.style.margin = '0';
  host.style.cssText = 'position:fixed;inset:0;height:auto';
  const root = host.attachShadow({ mode: 'open' });
  adoptStyles(root, moreStyles);
  return root;
}
