/** A value that outlives a reload, where the browser allows that. */
interface Saved<Value> {
  get(): Value;
  set(value: Value): void;
}

type Area = 'sessionStorage' | 'localStorage';

function saved<Value>(area: Area, name: string, initial: Value): Saved<Value> {
  const key = `playground.${name}`;
  let value = initial;
  try {
    value = JSON.parse(window[area].getItem(key) ?? 'null') ?? initial;
  } catch {
    // Storage is blocked, or holds something else.
  }
  return {
    get: () => value,
    set(next) {
      value = next;
      try {
        window[area].setItem(key, JSON.stringify(next));
      } catch {
        // The value lasts as long as the page, then.
      }
    },
  };
}

/** When the log rolls, and how many archives it keeps. */
export const limits = saved('sessionStorage', 'limits', { maxFileSize: '100KB', maxBackups: 5 });

/** The shop's version. A real app gets it from its build. */
export const release = saved('sessionStorage', 'release', '1.4.0');

/** How many of each product are in the cart, by SKU. */
export const quantities = saved<Record<string, number>>('sessionStorage', 'cart', {});

/** Who is signed in. Like a real login, it holds for new tabs too. */
export const user = saved<string | null>('localStorage', 'user', null);
