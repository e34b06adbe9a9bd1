import type { Context } from '../record/event.js';
import { defaultSpool, type Spool } from './spool.js';
import { currentVisit, saveVisit } from './visit.js';

/** A value that survives a reload unchanged. */
export type MdcValue = string | number | boolean | null;

/** The mapped diagnostic context: keys and values that every record of a session carries. */
export interface Mdc {
  /** Sets a key. With `undefined` it removes it. */
  put(key: string, value: MdcValue | undefined): void;
  get(key: string): MdcValue | undefined;
  remove(key: string): void;
  clear(): void;
}

export function createMdc(getSpool: () => Spool): Mdc {
  const current = (): Context => currentVisit(getSpool()).mdc;

  function replace(mdc: Context): void {
    const spool = getSpool();
    saveVisit(spool, { ...currentVisit(spool), mdc });
  }

  function put(key: string, value?: MdcValue): void {
    const mdc = { ...current(), [key]: value };
    if (value === undefined) delete mdc[key];
    replace(mdc);
  }

  return {
    put,
    get: (key) => (Object.hasOwn(current(), key) ? (current()[key] as MdcValue) : undefined),
    remove: (key) => put(key),
    clear: () => replace({}),
  };
}

/** The mapped diagnostic context: keys and values that every record of this session carries. */
export const MDC: Mdc = /* @__PURE__ */ createMdc(defaultSpool);
