import { defineConfig } from 'vitest/config';

const slow = 'test/**/*.slow.test.ts';

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      { test: { name: 'quick', include: ['test/**/*.test.ts'], exclude: [slow], testTimeout: 120_000 } },
      // These use real build roots, which the first run has to make.
      { test: { name: 'slow', include: [slow], testTimeout: 900_000, hookTimeout: 900_000 } },
    ],
  },
});
