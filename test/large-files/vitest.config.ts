import { defineConfig } from 'vitest/config';
import usual from '../../vitest.config.js';

export default defineConfig({
  ssr: usual.ssr,
  test: {
    include: ['test/large-files/*.long.ts'],
    testTimeout: 3_600_000,
    fileParallelism: false,
    reporters: ['default', './test/support/figures.ts'],
  },
});
