// Vue subscribes the running effect to all that is read through its proxies, so we read behind them.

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
  _getter?: unknown;
  dep?: { track?: () => void };
}

function valueOfRef(ref: VueObject): unknown {
  const { _object: source } = ref;
  if (source) return (rawOfVue(source) as Record<string, unknown>)[ref._key];
  if (ref._getter) return '[Getter]';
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
