// Runs the same work on the build of any checkout.
import { spawnSync } from 'node:child_process';
import { buildSync } from 'esbuild';

/** Makes a process tell what all its threads have used, from its start. */
const METER = `data:text/javascript,
  import { isMainThread } from 'node:worker_threads';
  if (isMainThread) process.on('exit', () => console.error(JSON.stringify(process.resourceUsage())));`;

/** Runs a checkout's `pinwave`, and gives its processor time, its peak memory and what it printed. */
export function runCommand(checkout: string, args: readonly string[]) {
  const command = ['--import', METER, `${checkout}/dist/cli.js`, ...args];
  const { status, stdout, stderr } = spawnSync(process.execPath, command, { encoding: 'utf8' });
  if (status !== 0) throw new Error(stderr);
  const usage: NodeJS.ResourceUsage = JSON.parse(stderr.trim().split('\n').at(-1) ?? '');
  const seconds = (usage.userCPUTime + usage.systemCPUTime) / 1e6;
  return { seconds, megabytes: usage.maxRSS / 1024, output: stdout };
}

/** Inside a checkout, the package's name leads to that checkout's own build. Gives the script's path there. */
export function bundleInto(checkout: string, script: string): string {
  const outfile = `${checkout}/out/${script.replace(/\.ts$/, '.mjs')}`;
  const external = ['pinwave', 'pinwave/*'];
  buildSync({ entryPoints: [script], bundle: true, format: 'esm', tsconfigRaw: {}, external, outfile });
  return outfile;
}
