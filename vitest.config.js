import { defineConfig } from 'vitest/config';

export default defineConfig({
  // The limits only catch a hang: speed is measured by the benchmark.
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: ['test/support/shared-postgres.js'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
