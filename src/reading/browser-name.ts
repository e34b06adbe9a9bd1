// In order: most browsers also name those that they stem from.
const BROWSERS = [
  ['Edge', /\bEdg\w*\/(\d+)/],
  ['Opera', /\bOPR\/(\d+)/],
  ['Samsung Internet', /\bSamsungBrowser\/(\d+)/],
  ['Firefox', /\b(?:Firefox|FxiOS)\/(\d+)/],
  ['Chrome', /(?:Chrome|CriOS)\/(\d+)/],
  ['Safari', /\bVersion\/([\d.]+).* Safari\//],
] as const;

const SYSTEMS = [
  ['iOS', /iPhone|iPad/],
  ['Android', /Android/],
  ['ChromeOS', /CrOS/],
  ['Windows', /Windows/],
  ['macOS', /Macintosh/],
  ['Linux', /Linux/],
] as const;

/** Such as `Firefox 140 on Windows`, or nothing for a user agent that isn't known. */
export function browserName(userAgent: string): string {
  const text = userAgent.slice(0, 500);
  const [name, pattern] = BROWSERS.find(([, known]) => known.test(text)) ?? [];
  const [system] = SYSTEMS.find(([, known]) => known.test(text)) ?? [];
  if (!pattern) return '';
  const browser = `${name} ${pattern.exec(text)?.[1]}`;
  return system ? `${browser} on ${system}` : browser;
}
