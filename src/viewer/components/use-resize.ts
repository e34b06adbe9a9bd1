import type { RefObject } from 'preact';
import { useLayoutEffect } from 'preact/hooks';

/** Calls `measure` before the element is first painted, and whenever its size changes. */
export function useResize(
  ref: RefObject<HTMLElement | null>,
  measure: (element: HTMLElement) => void,
): void {
  useLayoutEffect(() => {
    const element = ref.current;
    if (!element) return undefined;
    const observer = new ResizeObserver(() => measure(element));
    observer.observe(element);
    measure(element);
    return () => observer.disconnect();
  }, []);
}
