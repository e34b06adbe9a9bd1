/** Replaces a method until the undo, if it is there and may be replaced. */
export type Wrap = <Owner extends object, Key extends keyof Owner>(
  owner: Owner,
  key: Key,
  wrapper: (original: Owner[Key]) => Owner[Key],
) => void;

/**
 * Replaces a method where it is defined. Put on an object that only inherits it, the wrapper would
 * hide whatever another library does to the prototype later.
 */
export function wrapMethod<Owner extends object, Key extends keyof Owner>(
  owner: Owner,
  key: Key,
  wrapper: (original: Owner[Key]) => Owner[Key],
  signal: AbortSignal,
): void {
  const original = owner[key];
  if (typeof original !== 'function') return;
  if (!Object.hasOwn(owner, key)) {
    return wrapMethod(Object.getPrototypeOf(owner) as Owner, key, wrapper, signal);
  }
  const wrapped = wrapper(original);
  owner[key] = wrapped;
  signal.addEventListener('abort', () => {
    // Under another library's wrapper, ours has to stay.
    if (owner[key] === wrapped) Reflect.set(owner, key, original);
  });
}
