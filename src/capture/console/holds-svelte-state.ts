// Svelte subscribes the running effect to all that is read through `$state`, and has no way behind it.
import { attempt } from '../../platform/attempt.js';
import { untracked } from '../../values/reactive/mobx.js';
import { unwrapState } from '../../values/reactive/unwrap-state.js';

const MAX_VISITED_OBJECTS = 200;

/** Any other object lets itself be given the prototype that it has. Asking reads no state. */
function isSvelteState(value: object): boolean {
  const prototype = Object.getPrototypeOf(value) as object | null;
  return attempt(() => Reflect.setPrototypeOf(value, prototype)) === undefined;
}

function search(values: unknown[]): boolean {
  const found = new Set(values);
  let visitsLeft = MAX_VISITED_OBJECTS;
  for (const value of found) {
    if (typeof value !== 'object' || !value || ArrayBuffer.isView(value)) continue;
    if (isSvelteState(value)) return true;
    if (unwrapState(value) !== value) continue;
    visitsLeft--;
    if (!visitsLeft) break;
    for (const key of Object.keys(value).slice(0, MAX_VISITED_OBJECTS)) {
      found.add(Object.getOwnPropertyDescriptor(value, key)?.value);
    }
  }
  return false;
}

/** Whether there is state of Svelte among the values, or near the top of one. */
export function holdsSvelteState(values: unknown[]): boolean {
  return '__svelte' in globalThis && !!attempt(() => untracked(() => search(values)));
}
