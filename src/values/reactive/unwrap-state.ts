import { unwrapSolid } from './solid.js';
import { unwrapVue } from './vue.js';

/** A signal of Preact, whose `toJSON` would subscribe. */
interface Signal {
  brand?: symbol;
  peek(): unknown;
}

const PREACT_SIGNAL = /* @__PURE__ */ Symbol.for('preact-signals');

/** What reactive state holds, read so that no effect subscribes. Any other object is given back. */
export function unwrapState(value: object): unknown {
  const inVue = unwrapVue(value);
  if (inVue !== value) return inVue;
  const inSolid = unwrapSolid(value);
  if (inSolid !== value) return inSolid;
  const isSignal = 'peek' in value && (value as Signal).brand === PREACT_SIGNAL;
  return isSignal ? (value as Signal).peek() : value;
}
