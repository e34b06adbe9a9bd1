/** The module as one minified, self-contained script. See scripts/rollup-plugins.mjs. */
declare module '*?script' {
  const source: string;
  export default source;
}

/** The style sheet, minified. */
declare module '*.css' {
  const text: string;
  export default text;
}
