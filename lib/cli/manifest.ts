import { createRequire } from 'node:module';
import { dirname } from 'node:path';

interface Manifest {
  readonly version: string;
  readonly files: readonly string[];
  readonly dependencies: Readonly<Record<string, string>>;
  readonly devDependencies: Readonly<Record<string, string>>;
}

const require = createRequire(import.meta.url);
const path = require.resolve('pinwave/package.json');

/** The running copy's folder and its package.json. */
export const packageFolder = dirname(path);
export const manifest = require(path) as Manifest;
