import { defineConfig } from 'vitest/config';
import base from '../../vitest.config.mjs';

/** The tests that need no browser. With `test/node` added, all that run in Node alone. */
export default defineConfig({
  test: { ...base.test, include: ['test/{unit,node}/**/*.test.mjs'], globalSetup: [] },
});
