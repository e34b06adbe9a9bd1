// Solid subscribes the running effect to all that is read through a store, so we read behind it.
import { hiddenField } from './hidden-field.js';

const NO_PROTOTYPE: object = /* @__PURE__ */ Object.create(null);
const TARGET = /* @__PURE__ */ Symbol('logspool');

/** An ordinary object runs a getter on the receiver. Solid's proxies run it on their target. */
function ignoresReceiver(value: object): boolean {
  try {
    const prototype: unknown = Reflect.get(value, '__proto__', NO_PROTOTYPE);
    return !!prototype && prototype === Object.getPrototypeOf(value);
  } catch {
    return false;
  }
}

/**
 * The object behind a store of Solid, which tracks even a listing of its keys and keeps its own way
 * in private. A hidden getter that every object inherits is run on that object, and hands it over
 * in a function, which Solid doesn't track. It is only defined once such a proxy has been logged.
 */
export function unwrapSolid(value: object): object {
  if (!ignoresReceiver(value)) return value;
  if (!(TARGET in Object.prototype)) {
    Reflect.defineProperty(Object.prototype, TARGET, {
      get(this: object) {
        return () => this;
      },
    });
  }
  const target = (value as { [TARGET]?: () => object })[TARGET]?.();
  return target && hiddenField(target, 'solid-proxy') === value ? target : value;
}
