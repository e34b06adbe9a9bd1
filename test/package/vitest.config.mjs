import { defineConfig } from 'vitest/config';
import base from '../../vitest.config.mjs';

export default defineConfig({
  test: {
    ...base.test,
    include: ['test/package/*.test.mjs'],
    globalSetup: [base.test.globalSetup, 'test/package/set-up.mjs'],
    testTimeout: 600_000,
    maxWorkers: 1,
  },
});
