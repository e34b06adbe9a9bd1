import { backgroundTimer, type Timer } from '../../platform/background-timer.js';
import { h, type View } from './view.js';

const SHOWN_MS = 6000;

/** A message that is shown for a while. */
export class Toast {
  private text = '';
  private timer: Timer | undefined;

  constructor(private readonly onChange: () => void) {}

  show(text: string): void {
    clearTimeout(this.timer);
    if (text) this.timer = backgroundTimer(() => this.show(''), SHOWN_MS);
    this.text = text;
    this.onChange();
  }

  view(): View {
    return h('div.toasts', { role: 'status' }, this.text && h('p.toast', null, this.text));
  }
}
