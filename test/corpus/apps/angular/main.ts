import { provideHttpClient } from '@angular/common/http';
import { createComponent, ErrorHandler, type Type } from '@angular/core';
import { createApplication } from '@angular/platform-browser';
import { angularErrorHandler } from 'logspool/capture';
import { offerBugs } from '../shared/harness.js';
import * as trips from './trips';

const show = (component: Type<unknown>, button?: string) => async (host: HTMLElement) => {
  const providers = [provideHttpClient(), { provide: ErrorHandler, useValue: angularErrorHandler() }];
  const app = await createApplication({ providers });
  const view = createComponent(component, { environmentInjector: app.injector, hostElement: host });
  app.attachView(view.hostView);
  await app.whenStable();
  if (button) host.querySelector<HTMLElement>(`#${button}`)?.click();
  await app.whenStable();
  // A broken template would throw again at each later check.
  app.detachView(view.hostView);
};

offerBugs('angular', {
  template: show(trips.Summary),
  'life cycle': show(trips.Timetable),
  'no provider': show(trips.Weather),
  'late inject': show(trips.Booking, 'inject'),
  'signal write': show(trips.Booking, 'signal'),
  handler: show(trips.Booking, 'seat'),
  subscriber: show(trips.Booking, 'subscribe'),
  'empty stream': show(trips.Booking, 'first'),
  'http 403': show(trips.Booking, 'cancel'),
  'http 503': show(trips.Booking, 'search'),
});
