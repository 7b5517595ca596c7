import { defineConfig } from 'vitest/config';

export default defineConfig({
  // The limits only catch a hang: speed is measured by the benchmark.
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: ['test/support/shared-postgres.js'],
    // A worker for each core, with none held back: most tests wait on sockets and processes.
    maxWorkers: '100%',
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
