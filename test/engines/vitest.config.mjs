import { defineConfig } from 'vitest/config';
import base from '../../vitest.config.mjs';

export default defineConfig({
  test: {
    ...base.test,
    include: ['test/engines/*.test.mjs'],
    globalSetup: [],
    hookTimeout: 600_000,
    maxWorkers: 1,
  },
});
