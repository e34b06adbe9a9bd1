import type { VNode } from 'preact';
import type { Parent } from '../../components/controls.js';

/** A part of the sidebar that folds. */
export function Section({
  title,
  isOpen = true,
  children,
}: Parent & { title: string; isOpen?: boolean }): VNode {
  return (
    <details class="section" open={isOpen}>
      <summary>{title}</summary>
      {children}
    </details>
  );
}
