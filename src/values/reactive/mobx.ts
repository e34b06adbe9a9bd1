// MobX subscribes the running reaction to all that is read. It can be paused through its global.
import { attempt } from '../../platform/attempt.js';
import { hiddenField } from './hidden-field.js';

interface MobxState {
  trackingDerivation: unknown;
  allowStateReads: boolean;
}

const EMPTY_SLOT = { writable: true, configurable: true };

let isPrepared = false;

/**
 * To find a global missing, even by `Object.hasOwn`, a window takes 130 ns, a quarter of a log call.
 * So there the global gets an empty, hidden slot, which MobX fills if it ever loads.
 */
function stateOfMobx(): MobxState | undefined {
  if (!isPrepared && 'document' in globalThis) {
    attempt(() => Reflect.defineProperty(globalThis, '__mobxGlobals', EMPTY_SLOT));
  }
  isPrepared = true;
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
