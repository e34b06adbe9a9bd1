import { useLayoutEffect, useState } from 'preact/hooks';

/** A piece of the playground's state. */
interface State<Value> {
  get(): Value;
  set(value: Value): void;
  /** Calls `listener` after each change, in this tab or another. */
  watch(listener: () => void): void;
}

const components = new Set<() => void>();

/** Draws the page again. */
export function redraw(): void {
  for (const draw of components) draw();
}

/** Draws the component again after each change of any state. */
export function useRedraws(): void {
  const [, setRevision] = useState({});
  useLayoutEffect(() => {
    const draw = (): void => setRevision({});
    components.add(draw);
    return () => void components.delete(draw);
  }, []);
}

/** State that lasts as long as the page. */
export function state<Value>(value: Value): State<Value> {
  const listeners = [redraw];
  return {
    get: () => value,
    set(next) {
      if (JSON.stringify(next) === JSON.stringify(value)) return;
      value = next;
      for (const listener of listeners) listener();
    },
    watch: (listener) => void listeners.push(listener),
  };
}

/** State that outlives a reload. In localStorage, all tabs share it. */
function saved<Value>(
  area: 'sessionStorage' | 'localStorage',
  name: string,
  initial: Value,
): State<Value> {
  const key = `playground.${name}`;
  function read(): Value {
    try {
      return JSON.parse(window[area].getItem(key) ?? 'null') ?? initial;
    } catch {
      // Storage is blocked, or holds something else.
      return initial;
    }
  }
  const current = state(read());
  addEventListener('storage', (event) => event.key === key && current.set(read()));
  return {
    ...current,
    set(next) {
      try {
        window[area].setItem(key, JSON.stringify(next));
      } catch {
        // The value lasts as long as the page, then.
      }
      current.set(next);
    },
  };
}

/** When the log rolls, and how many archives it keeps. */
export const limits = saved('localStorage', 'limits', { maxFileSize: '100KB', maxBackups: 5 });

export const burstSize = saved('localStorage', 'burst', 2000);

/** The log4j file that is in force in place of the playground's own configuration, if any. */
export const log4jText = saved<string | null>('localStorage', 'log4j', null);

/** Which example the editor shows, and the edits to each. */
export const drafts = saved('localStorage', 'drafts', {
  shown: 'log4j.properties',
  texts: {} as Record<string, string>,
});

/** When the store was last emptied. */
export const clearedAt = saved('localStorage', 'cleared', 0);

/** The shop's version. A real app gets it from its build. */
export const release = saved('localStorage', 'release', '1.4.0');

/** How many of each product are in the cart, by SKU. */
export const quantities = saved<Record<string, number>>('sessionStorage', 'cart', {});

/** Names the payment of this cart, so that the server charges once however often it is sent. */
export const paymentId = saved<string | null>('sessionStorage', 'payment', null);

/** Who is signed in. Like a real login, it holds for new tabs too. */
export const user = saved<string | null>('localStorage', 'user', null);
