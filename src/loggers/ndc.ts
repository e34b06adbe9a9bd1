import { defaultSpool, type Spool } from './spool.js';

/** The nested diagnostic context: a stack of labels that records carry. */
export interface Ndc {
  push(label: string): void;
  pop(): string | undefined;
  clear(): void;
}

export function createNdc(getSpool: () => Spool): Ndc {
  return {
    push(label) {
      getSpool().ndc.push(String(label));
    },
    pop: () => getSpool().ndc.pop(),
    clear() {
      getSpool().ndc = [];
    },
  };
}

/**
 * The nested diagnostic context: a stack of labels. The page has only one, so across an `await`
 * use `log.with` instead.
 */
export const NDC: Ndc = /* @__PURE__ */ createNdc(defaultSpool);
