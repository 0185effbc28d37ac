import { defineConfig } from 'vitest/config';
import base from '../../vitest.config';

export default defineConfig({
  ...base,
  test: {
    ...base.test,
    include: ['tools/browser/*.test.ts'],
    globalSetup: 'tools/browser/build.ts',
    fileParallelism: false,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 30_000 } },
  },
});
