import { expect, test } from 'vitest';
import scenario from './scenario.cjs';

const entries = {
  logspool: () => import('logspool'),
  'logspool/store': () => import('logspool/store'),
  'logspool/log4j': () => import('logspool/log4j'),
  'logspool/capture': () => import('logspool/capture'),
  'logspool/report': () => import('logspool/report'),
  'logspool/viewer': () => import('logspool/viewer'),
};

test('an app asserts on its logs', () => scenario(expect, (name) => entries[name]()));
