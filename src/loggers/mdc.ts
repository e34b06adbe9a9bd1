import type { Context } from '../record/event.js';
import { currentVisit, saveVisit } from './visit.js';

/** A value that survives a reload unchanged. */
export type MdcValue = string | number | boolean | null;

function replaceMdc(mdc: Context): void {
  saveVisit({ ...currentVisit(), mdc });
}

/** The mapped diagnostic context: keys and values that every record of this session carries. */
export const MDC = {
  put(key: string, value: MdcValue | undefined): void {
    const mdc = { ...currentVisit().mdc, [key]: value };
    if (value === undefined) delete mdc[key];
    replaceMdc(mdc);
  },
  get(key: string): MdcValue | undefined {
    const { mdc } = currentVisit();
    return Object.hasOwn(mdc, key) ? (mdc[key] as MdcValue) : undefined;
  },
  remove(key: string): void {
    MDC.put(key, undefined);
  },
  clear(): void {
    replaceMdc({});
  },
};
