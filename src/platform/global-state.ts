/** State on the global object, so that two copies of the library, or a hot reload, act as one. */
export function globalState<State>(name: string, create: () => State): State {
  const holder = globalThis as Record<symbol, State | undefined>;
  const key = Symbol.for(name);
  const state = holder[key] ?? create();
  holder[key] = state;
  return state;
}
