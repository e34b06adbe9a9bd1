import { shared } from './spool.js';

/**
 * The nested diagnostic context: a stack of labels. The page has only one, so across an `await`
 * use `log.with` instead.
 */
export const NDC = {
  push(label: string): void {
    shared().ndc.push(String(label));
  },
  pop(): string | undefined {
    return shared().ndc.pop();
  },
  clear(): void {
    shared().ndc.length = 0;
  },
};
