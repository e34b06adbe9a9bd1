/** A value that outlives a reload of the tab, where the browser allows that. */
export function saved(name, initial) {
  const key = `playground.${name}`;
  let value = initial;
  try {
    value = JSON.parse(sessionStorage.getItem(key)) ?? initial;
  } catch {
    // Storage is blocked, or holds something else.
  }
  return {
    get: () => value,
    set(next) {
      value = next;
      try {
        sessionStorage.setItem(key, JSON.stringify(next));
      } catch {
        // The value lasts as long as the page, then.
      }
    },
  };
}
