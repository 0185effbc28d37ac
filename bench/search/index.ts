// The latency search against the release's, which replayed every trial. Both run as built commands.
import { mkdirSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { buildBoth, CHECKOUTS } from '../../tools/release/build';
import { hasCommit } from '../../tools/release/project';
import { RELEASE } from '../../tools/release/release';
import { runCommand } from '../checkouts';
import { describeMachine } from '../figures';
import { verify } from '../speed/sample';
import { FIRMWARE } from './firmware';

const FOLDER = resolve('out/bench-search');
const SOURCE = `${FOLDER}/firmware.asm`;

interface Run {
  readonly seconds: number;
  readonly megabytes: number;
  readonly found: { maxCycles: number; replays?: number; exhaustive?: boolean };
}

function searchWith(checkout: string, ...options: string[]): Run {
  const search = ['latency', SOURCE, '--pin', 'P42', '--edge', 'rise', '--json', ...options];
  const { output, ...usage } = runCommand(checkout, search);
  return { ...usage, found: JSON.parse(output) };
}

function row(name: string, source: string): string {
  writeFileSync(SOURCE, source);
  const [before, release, after] = ['.', CHECKOUTS.release, '.'].map((checkout) => searchWith(checkout));
  const long = searchWith('.', '--window', '1s');
  // The release stops its clock at the end of the entry, so it can give less, but never more.
  verify('The worst case', Math.max(before.found.maxCycles, release.found.maxCycles), before.found.maxCycles);
  const seconds = (before.seconds + after.seconds) / 2;
  const ratio = seconds / release.seconds;
  const cells = [
    name,
    before.found.replays,
    `${seconds.toFixed(2)} / ${release.seconds.toFixed(1)} s`,
    ratio.toFixed(3),
    `${long.seconds.toFixed(1)} s, ${Math.round(long.megabytes)} MB, ${long.found.exhaustive ? '' : 'not '}exhaustive`,
  ];
  return `| ${cells.join(' | ')} |`;
}

export function compareSearch(): void {
  if (!hasCommit('.', RELEASE))
    return console.error(`The search is not compared: the commit ${RELEASE} is not here.`);
  buildBoth();
  mkdirSync(FOLDER, { recursive: true });
  console.log(`\n${describeMachine()}; processor time with start-up\n`);
  console.log(`| Firmware | Replays | Default window, now / release | Ratio | Window of 1 s |`);
  console.log('| --- | --- | --- | --- | --- |');
  for (const [name, source] of Object.entries(FIRMWARE)) console.log(row(name, source));
}
