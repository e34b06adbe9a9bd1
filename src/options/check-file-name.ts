import { invalid } from './check.js';

/** Refuses what cannot name a file in the store. */
export function checkFileName(option: string, name: unknown): void {
  if (typeof name !== 'string' || !/^[^\p{Cc}]{1,255}$/u.test(name)) {
    invalid(option, name, 'a name of 1 to 255 printable characters');
  }
}
