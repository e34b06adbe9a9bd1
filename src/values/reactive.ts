// Reading reactive state subscribes the running effect to it. These are the ways around that.

interface MobxState {
  trackingDerivation: unknown;
  allowStateReads: boolean;
}

/** The marks that Vue 3 answers to without tracking or warning, and the fields of its refs. */
interface VueObject {
  __v_raw?: object;
  __v_isRef?: boolean;
  __v_skip?: boolean;
  $?: { vnode?: object; type: { name?: string; __name?: string }; props: object; data: object };
  value?: unknown;
  _value?: unknown;
  _object?: object;
  _key: string;
  dep?: { track?: () => void };
}

/** Calls `read` with MobX's tracking paused, as its own `untracked` does. */
export function untracked<Input, Result>(read: (input: Input) => Result, input: Input): Result {
  const mobx = (globalThis as { __mobxGlobals?: MobxState }).__mobxGlobals;
  if (!mobx) return read(input);
  const { trackingDerivation, allowStateReads } = mobx;
  Object.assign(mobx, { trackingDerivation: null, allowStateReads: true });
  try {
    return read(input);
  } finally {
    Object.assign(mobx, { trackingDerivation, allowStateReads });
  }
}

function valueOfRef(ref: VueObject): unknown {
  const { _object: source } = ref;
  if (source) return (rawOfVue(source) as Record<string, unknown>)[ref._key];
  const { dep } = ref;
  if (!dep?.track) return ref._value;
  // A computed value may be out of date, so it is asked, with its tracking shadowed.
  dep.track = () => {};
  try {
    return ref.value;
  } finally {
    delete dep.track;
  }
}

/** The object behind a proxy of Vue. It takes two steps where `readonly` wraps one in another. */
export function rawOfVue(value: object): object {
  const raw = (value as VueObject).__v_raw;
  return typeof raw === 'object' && raw ? ((raw as VueObject).__v_raw ?? raw) : value;
}

/** The inner instance, if the value is a component's `this`. */
export function componentOf(value: object): VueObject['$'] {
  const instance = (value as VueObject).__v_skip === true ? (value as VueObject).$ : undefined;
  return instance?.vnode && instance;
}

/** What a proxy, a ref or a component of Vue holds. Any other object is given back. */
export function unwrapVue(value: object): unknown {
  const raw = rawOfVue(value) as VueObject;
  if (raw.__v_isRef === true) return valueOfRef(raw);
  const instance = componentOf(raw);
  if (!instance) return raw;
  const { type, props, data } = instance;
  return { component: type.name ?? type.__name, props, data };
}

/** The value of an own property whose key is a symbol that only its library holds. */
export function hiddenField(owner: object, description: string): unknown {
  const key = Object.getOwnPropertySymbols(owner).find((own) => own.description === description);
  return key && (owner as Record<symbol, unknown>)[key];
}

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
