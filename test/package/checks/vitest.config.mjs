import { defineConfig } from 'vitest/config';
import base from '../vitest.config.mjs';

export default defineConfig({
  test: {
    ...base.test,
    include: ['test/package/checks/*.test.mjs'],
    globalSetup: 'test/package/checks/set-up.mjs',
  },
});
