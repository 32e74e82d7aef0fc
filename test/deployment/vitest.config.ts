import { defineConfig } from 'vitest/config';
import long from '../agent-faults/vitest.config.js';

export default defineConfig({
  ...long,
  test: { ...long.test, include: ['test/deployment/*.long.ts'] },
});
