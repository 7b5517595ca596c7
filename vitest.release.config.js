import { defineConfig } from 'vitest/config';

// These install the package and compile SQLite, so they need the npm registry and several minutes.
export default defineConfig({
  test: { include: ['test/release/*.release.ts'], testTimeout: 20 * 60_000, fileParallelism: false },
});
