// MobX subscribes the running reaction to all that is read. It can be paused through its global.
import { hiddenField } from './hidden-field.js';

interface MobxState {
  trackingDerivation: unknown;
  allowStateReads: boolean;
}

/** To read a global that is missing, the window would search its elements by name, which is slow. */
function stateOfMobx(): MobxState | undefined {
  if (!Object.hasOwn(globalThis, '__mobxGlobals')) return undefined;
  return (globalThis as { __mobxGlobals?: MobxState }).__mobxGlobals;
}

/** Calls `read` with MobX's tracking paused, as its own `untracked` does. */
export function untracked<Result>(read: () => Result): Result {
  const mobx = stateOfMobx();
  if (!mobx) return read();
  const { trackingDerivation, allowStateReads } = mobx;
  Object.assign(mobx, { trackingDerivation: null, allowStateReads: true });
  try {
    return read();
  } finally {
    Object.assign(mobx, { trackingDerivation, allowStateReads });
  }
}

/** Whether the object's getters are those of MobX, which are safe to run while it is paused. */
export function isObservable(value: object): boolean {
  return !!hiddenField(value, 'mobx administration');
}
