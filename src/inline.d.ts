/** The module as one minified, self-contained script. See scripts/rollup-plugins.mjs. */
declare module '*script' {
  const source: string;
  export default source;
}

/** The style sheet, minified. */
declare module '*.css' {
  const text: string;
  export default text;
}

/** The module and all it imports, as a second module that shares no code with the rest. */
declare module '*?copy';
