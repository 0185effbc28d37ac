// Installs and builds whatever is missing or stale, so that `npm start` and `npm test` work on a fresh clone.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import process from 'node:process';
import { fileURLToPath, URL } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

/** Standard output stays free for the command that follows. */
function run(command, reason) {
  process.stderr.write(`${reason}: ${command}\n`);
  const { status } = spawnSync(command, { shell: true, stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(1);
}

const readJson = (path) => (existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')) : undefined);
const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

function isInstalled() {
  return Object.entries(readJson('package-lock.json').packages).every(
    ([path, { version, optional }]) =>
      path === '' || optional || readJson(join(path, 'package.json'))?.version === version,
  );
}

function isBuilt() {
  const sources = ['lib', 'models']
    .flatMap((folder) => readdirSync(folder, { recursive: true }).map((file) => join(folder, file)))
    .filter((path) => !path.endsWith('.test.ts'))
    .concat('package.json', 'tsconfig.json', 'tsup.config.ts');
  const builtAt = Math.min(...['dist/cli.js', 'dist/index.d.ts'].map(changedAt));
  return sources.every((path) => changedAt(path) <= builtAt);
}

if (!isInstalled())
  run('npm ci --include=dev --ignore-scripts --prefer-offline --no-audit --no-fund', 'Installing');
if (!isBuilt()) run('npm run --silent build', 'Building');
