import { browser } from '$app/environment';

export function load() {
  if (browser) throw new TypeError('no items');
}
