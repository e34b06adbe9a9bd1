import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/{unit,browser,node}/**/*.test.mjs'],
    globalSetup: 'test/support/global-set-up.mjs',
    testTimeout: 90_000,
    hookTimeout: 120_000,
    maxWorkers: 2,
    expect: { requireAssertions: true, poll: { timeout: 20_000, interval: 100 } },
  },
});
