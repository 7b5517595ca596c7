import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const here = (name) => fileURLToPath(new URL(name, import.meta.url));

// The tests run once for each mutant, so those of the pipeline get a gateway without HTTP that starts at once.
export default defineConfig({
  resolve: {
    alias: ['gateway', 'command'].map((name) => ({
      find: new RegExp(`^.*/support/${name}\\.js$`),
      replacement: here(`lean-${name}.ts`),
    })),
  },
  test: {
    include: [
      process.env.PART === 'pipeline' ? 'test/mutation/pipeline-tests.ts' : 'test/settlement/*.test.ts',
    ],
    isolate: false,
    testTimeout: 20_000,
  },
});
