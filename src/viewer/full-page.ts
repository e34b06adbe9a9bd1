/** Gives a page that is only the viewer its shadow root, as large as the window. */
export function fullPageRoot(): ShadowRoot {
  const host = document.querySelector('main')!;
  document.body.style.margin = '0';
  host.style.cssText = 'position:fixed;inset:0;height:auto';
  return host.attachShadow({ mode: 'open' });
}
