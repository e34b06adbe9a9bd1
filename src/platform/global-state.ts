/** That of package.json, which a test compares it with. */
export const VERSION = '0.3.0';

/**
 * State on the global object, so that two copies of one version, or a hot reload, act as one. The
 * key has the version, so no other release sees it, and its shape is free to change.
 */
export function globalState<State>(name: string, create: () => State): State {
  const holder = globalThis as Record<symbol, State | undefined>;
  const key = Symbol.for(`${name}@${VERSION}`);
  const state = holder[key] ?? create();
  holder[key] = state;
  return state;
}
