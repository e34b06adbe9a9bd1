import type { VNode } from 'preact';
import { backgroundTimer, type Timer } from '../../platform/background-timer.js';
import { Model, useModel } from './model.js';

const SHOWN_MS = 6000;

/** A message that is shown for a while. */
export class Toast extends Model {
  text = '';
  private timer: Timer | undefined;

  show(text: string): void {
    clearTimeout(this.timer);
    if (text) this.timer = backgroundTimer(() => this.show(''), SHOWN_MS);
    this.text = text;
    this.changed();
  }
}

/** Where a toast appears. It is always in the page, so that screen readers announce its text. */
export function ToastView({ toast }: { toast: Toast }): VNode {
  const { text } = useModel(toast);
  return (
    <div class="toasts" role="status">
      {text && <p class="toast">{text}</p>}
    </div>
  );
}
