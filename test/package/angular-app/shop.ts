import { Component } from '@angular/core';
import { flush, getLogger, MDC } from 'logspool';
import { openReportDialog } from 'logspool/report';
import { downloadSession } from 'logspool/store';

/** With `?quiet` the app never calls logspool, and shows what Angular does by itself. */
export const isQuiet = location.search === '?quiet';
export const counts = { checks: 0 };

const log = getLogger('shop');

const ACTIONS: Record<string, () => unknown> = {
  log: () => log.info('item added'),
  mdc: () => MDC.put('user', 'u-17'),
  flush: () => flush({ ship: true }),
  download: () => downloadSession(),
  report: () => openReportDialog({ url: '/sessions' }),
};

@Component({
  selector: 'app-shop',
  template: `
    <p>{{ total }}</p>
    @for (name of actions; track name) {
      <button [id]="name" (click)="act(name)">{{ name }}</button>
    }
    <button id="fail" (click)="fail()">fail</button>
  `,
})
export class Shop {
  readonly actions = Object.keys(ACTIONS);

  get total(): number {
    counts.checks++;
    if (!isQuiet) {
      log.info('total read');
      console.log('total printed');
    }
    return 3;
  }

  act(name: string): void {
    if (!isQuiet) ACTIONS[name]();
  }

  fail(): void {
    throw new TypeError('no items');
  }
}
