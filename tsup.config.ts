import { readdirSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { defineConfig } from 'tsup';
import { bundlePage, LAYOUT_PACKAGES, noticesFor, PAGE_BUNDLE } from './lib/workbench/server/page-bundle';

const library = {
  index: 'lib/index.ts',
  f2mc8l: 'models/f2mc8l/index.ts',
  mb89950: 'models/mb89950/index.ts',
  parts: 'models/parts/index.ts',
  vitest: 'lib/testing/index.ts',
};

const workers = readdirSync('lib', { recursive: true, encoding: 'utf8' })
  .filter((file) => file.endsWith('.worker.ts'))
  .map((file) => [basename(file, '.ts'), join('lib', file)]);

export default defineConfig(({ outDir = 'dist' }) => ({
  entry: { ...library, cli: 'lib/cli/main.ts', ...Object.fromEntries(workers) },
  dts: { entry: library },
  format: 'esm',
  target: 'node20',
  // Shared chunks keep one copy of each class among the entries.
  splitting: true,
  external: ['vitest'],
  removeNodeProtocol: false,
  clean: true,
  async onSuccess() {
    writeFileSync(
      join(outDir, 'THIRD-PARTY-NOTICES.txt'),
      await noticesFor('lib/wiring/rows.ts', LAYOUT_PACKAGES),
    );
    writeFileSync(join(outDir, PAGE_BUNDLE), JSON.stringify(await bundlePage('lib/workbench/page/main.tsx')));
  },
}));
