/** Makes the next use of logspool its first, as in a new page. */
export function forgetGlobalState() {
  for (const key of Object.getOwnPropertySymbols(globalThis)) {
    if (key.description?.startsWith('logspool')) delete globalThis[key];
  }
}
