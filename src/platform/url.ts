/** Old scripts keep an address in `var URL`. A window has the class under a second name. */
export const urlClass = (): typeof URL =>
  (globalThis as { webkitURL?: typeof URL }).webkitURL ?? URL;

/** As `new URL`, which throws when the text is none. */
export function parseUrl(url: string | URL, base?: string): URL {
  const Url = urlClass();
  return new Url(url, base);
}

/** Also true for that of a polyfill or of another frame. */
export const isUrl = (value: unknown): value is URL =>
  typeof (value as Partial<URL> | undefined)?.href === 'string';

/** Whether it is what options take for an address: a URL, or text that is not empty. */
export const isAddress = (value: unknown): value is string | URL =>
  (typeof value === 'string' && value !== '') || isUrl(value);
