import { NgZone } from '@angular/core';
import { bootstrapApplication } from '@angular/platform-browser';
import * as logspool from 'logspool';
import * as store from 'logspool/store';
import { changeDetection } from './change-detection';
import { loggingProviders } from './logging';
import { counts, isQuiet, Shop } from './shop';

const providers = [changeDetection, isQuiet ? [] : loggingProviders];

bootstrapApplication(Shop, { providers }).then((app) => {
  const zone = app.injector.get(NgZone);
  Object.assign(globalThis, { logspool, store, counts, zone });
});
