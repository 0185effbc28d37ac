// Installs the package outside the checkout, from `npm pack` and from a git URL, and uses it as a stranger would.
import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { runInNewContext } from 'node:vm';
import { build } from 'esbuild';
import { BROWSER_PROGRAM, CONSUMER_FILES } from './consumer';
import { brokenLinks, manualPages } from './links';

const checkout = fileURLToPath(new URL('../..', import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), 'pinwave-package-'));
const QUICK = ['--no-audit', '--no-fund', '--prefer-offline'];
/** The ends of the peer range, each with the packages that it asks for. */
const OTHER_VITESTS = [
  ['vitest@3.0.0', 'vite@6'],
  ['vitest@5', 'vite@7', '@types/node@22'],
];

function run(cwd: string, command: string, ...args: string[]): string {
  try {
    return execFileSync(command, args, { cwd, encoding: 'utf8', stdio: 'pipe' });
  } catch (error) {
    const { stdout = '', stderr = '' } = error as { stdout?: string; stderr?: string };
    return assert.fail(`${command} ${args.join(' ')} failed in ${cwd}:\n${stdout}${stderr}`);
  }
}

const tool = (cwd: string, name: string, ...args: string[]) =>
  run(cwd, join(cwd, 'node_modules/.bin', name), ...args);

async function step(title: string, action: () => unknown): Promise<void> {
  await action();
  console.log(`ok  ${title}`);
}

/** The working tree as it is now, committed or not, in a repository of its own. */
function snapshot(): string {
  const repository = join(scratch, 'repository');
  const files = run(checkout, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard').split(
    '\0',
  );
  for (const file of files) {
    if (file && existsSync(join(checkout, file))) cpSync(join(checkout, file), join(repository, file));
  }
  run(repository, 'git', 'init');
  run(repository, 'git', 'add', '.');
  const identity = ['-c', 'user.name=check', '-c', 'user.email=', '-c', 'commit.gpgsign=false'];
  run(repository, 'git', ...identity, 'commit', '-m', 'Snapshot');
  return repository;
}

/** Also holds the build to silence, since whoever installs from git sees its warnings. */
function pack(): string {
  const { status, stdout, stderr } = spawnSync('npm', ['pack', '--pack-destination', scratch], {
    cwd: checkout,
    encoding: 'utf8',
  });
  assert.equal(status, 0, stdout + stderr);
  assert.ok(
    !(stdout + stderr).includes('was reexported through'),
    `${stdout}${stderr}\nAn exported value's inferred type is imported through an index.ts: give it a type annotation.`,
  );
  return join(scratch, stdout.trim().split('\n').at(-1) ?? '');
}

function install(folder: string, spec: string): void {
  const { devDependencies } = JSON.parse(readFileSync(join(checkout, 'package.json'), 'utf8'));
  const tools = ['@types/node', 'typescript', 'vite', 'vitest'].map(
    (name) => `${name}@${devDependencies[name]}`,
  );
  mkdirSync(folder);
  for (const [name, text] of Object.entries(CONSUMER_FILES)) writeFileSync(join(folder, name), text);
  cpSync(join(checkout, 'scenarios/key-pwm'), join(folder, 'key-pwm'), { recursive: true });
  run(folder, 'npm', 'install', ...QUICK, spec, ...tools);
}

async function runInBareContext(folder: string): Promise<unknown> {
  const { outputFiles, warnings } = await build({
    stdin: { contents: BROWSER_PROGRAM, resolveDir: folder },
    bundle: true,
    platform: 'browser',
    format: 'esm',
    write: false,
  });
  assert.deepEqual(warnings, []);
  // A page has these too. `process`, `require` and `Buffer` are absent.
  const globals = { TextDecoder, TextEncoder, URL, structuredClone, MessageChannel, queueMicrotask };
  const code = outputFiles[0].text.replaceAll('import.meta.url', '"file:///page.js"');
  return runInNewContext(`(async () => { ${code}; return globalThis.period; })()`, globals);
}

/** Gives the folders of the stranger's project, and of the one from `init`. */
async function useFrom(source: string, spec: string): Promise<{ folder: string; project: string }> {
  const folder = join(scratch, source);
  const project = join(scratch, `${source}-project`);
  await step(`${source}: installs`, () => install(folder, spec));
  await step(`${source}: the command runs firmware and a TypeScript board`, () => {
    const json = tool(
      folder,
      'pinwave',
      'run',
      'key-pwm/firmware.asm',
      '--for',
      '60ms',
      '--dump',
      'duty',
      '--json',
    );
    assert.deepEqual(JSON.parse(json).dumps, [{ address: 0x80, bytes: [0x80] }]);
    assert.match(tool(folder, 'pinwave', 'run', 'key-pwm', '--for', '200ms'), /duty 50 %\n.*duty 25 %/);
  });
  await step(`${source}: the entry points have correct types`, () => tool(folder, 'tsc'));
  await step(`${source}: they share one copy of each class`, () => tool(folder, 'vitest', 'run'));
  await step(`${source}: they bundle for a browser, and run without Node's globals`, async () => {
    assert.equal(await runInBareContext(folder), 3_276_800);
  });
  await step(`${source}: a project from init passes its test, has correct types and starts`, () => {
    tool(folder, 'pinwave', 'init', project);
    run(project, 'npm', 'install', ...QUICK);
    for (const script of ['test', 'typecheck', 'start']) run(project, 'npm', 'run', script);
  });
  await step(`${source}: the links of the installed manual and of the project's README work`, () => {
    for (const root of [folder, project].map((user) => join(user, 'node_modules/pinwave'))) {
      assert.deepEqual(brokenLinks(root, manualPages(root)), []);
    }
    assert.deepEqual(brokenLinks(project, ['README.md']), []);
  });
  await step(`${source}: a shipped scenario runs where it is installed`, () => {
    const scenario = 'node_modules/pinwave/scenarios/key-pwm';
    assert.match(tool(project, 'pinwave', 'run', scenario, '--for', '200ms'), /duty 25 %/);
  });
  return { folder, project };
}

function typecheckScenarios(project: string): void {
  cpSync(join(checkout, 'scenarios'), join(project, 'scenarios'), { recursive: true });
  // What scenarios/foreign-cpu imports besides Pinwave and vitest.
  run(project, 'npm', 'install', ...QUICK, '--save-dev', 'avr8js@0.21', 'fast-check@4');
  run(project, 'npm', 'run', 'typecheck');
}

function useVitest(folder: string, packages: readonly string[]): void {
  run(folder, 'npm', 'install', ...QUICK, ...packages);
  tool(folder, 'tsc');
  tool(folder, 'vitest', 'run', 'entries');
}

try {
  const tarball = pack();
  await step('publint', () => tool(checkout, 'publint', 'run', tarball, '--strict'));
  const { folder, project } = await useFrom('pack', tarball);
  await step('the scenarios have correct types in a project from init', () => typecheckScenarios(project));
  for (const packages of OTHER_VITESTS) {
    await step(`the matchers work, and have correct types, with ${packages[0]}`, () =>
      useVitest(folder, packages),
    );
  }
  await useFrom('git', `git+${pathToFileURL(snapshot())}`);
  rmSync(scratch, { recursive: true });
} catch (error) {
  console.error(`${error instanceof Error ? error.message : error}\nThe files are kept in ${scratch}`);
  process.exitCode = 1;
}
