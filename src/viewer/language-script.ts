// On a Linux with no locale, browsers give `C` or `en-US@posix` as the language. That is no language
// tag, and uPlot throws on it as it loads.
try {
  Intl.getCanonicalLocales(navigator.language);
} catch {
  Object.defineProperty(navigator, 'language', { value: 'en' });
}
