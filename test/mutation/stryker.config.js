// Mutation testing of the code that decides which claim a message means: `npm run mutate`. CI does not run it.
const PARTS = {
  settlement: ['src/settlement/*.ts'],
  pipeline: ['operations/pipeline/*.ts', 'operations/{submit-claim,reverse-claim,settle-doubt}.ts'],
};

process.env.PART ??= 'settlement';

export default {
  mutate: PARTS[process.env.PART],
  testRunner: 'vitest',
  vitest: { configFile: 'test/mutation/vitest.config.js', related: false },
  // Stryker would rewrite tsconfig.json through a compiler API that TypeScript 7 no longer has.
  tsconfigFile: 'none',
  ignorePatterns: ['!dist'],
  disableTypeChecks: false,
  reporters: ['clear-text', 'progress-append-only', 'json'],
  clearTextReporter: { reportTests: false, logTests: false },
  jsonReporter: { fileName: `coverage/mutation-${process.env.PART}.json` },
  // A second run tests only the mutants whose code or tests have changed. Delete coverage/ to start afresh.
  incremental: true,
  incrementalFile: `coverage/mutation-${process.env.PART}-so-far.json`,
  tempDirName: 'coverage/stryker',
};
