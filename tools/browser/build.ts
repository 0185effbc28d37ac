import { execFileSync } from 'node:child_process';

const FOLDER = 'out/browser/dist';
export const COMMAND = `${FOLDER}/cli.js`;

/** The browser meets the command as it is built for users, in a folder of its own. */
export function setup(): void {
  execFileSync('npx', ['tsup', '--no-dts', '--silent', '--out-dir', FOLDER], { stdio: 'inherit' });
}
