// What a user waits for before anything is simulated, on today's build and on the release's, in one run.
import { execFileSync } from 'node:child_process';
import { buildBoth, CHECKOUTS } from '../../tools/release/build';
import { hasCommit } from '../../tools/release/project';
import { RELEASE } from '../../tools/release/release';
import { bundleInto, runCommand } from '../checkouts';
import { describeMachine, describeRatios, median, short } from '../figures';
import { verify } from '../speed/sample';

const ROUNDS = 9;

/** Prepares for a checkout, and gives what measures the processor time in seconds. */
type Wait = (checkout: string) => () => number;

const shortRunOf =
  (file: string): Wait =>
  (checkout) =>
  () => {
    const { seconds, output } = runCommand(checkout, ['run', file, '--for', '1ms', '--json']);
    verify('The simulated time', JSON.parse(output).timeNs, 1e6);
    return seconds;
  };

const WAITS: Record<string, Wait> = {
  '`pinwave run` on firmware': shortRunOf('bench/speed/firmware/polling.asm'),
  '`pinwave run` on a small board': shortRunOf('bench/start-up/board.ts'),
  'building a chip'(checkout) {
    const script = bundleInto(checkout, 'bench/start-up/build-chips.ts');
    return () => Number(execFileSync(process.execPath, [script]));
  },
};

export function compareStartUp(): void {
  if (!hasCommit('.', RELEASE))
    return console.error(`Start-up is not compared: the commit ${RELEASE} is not here.`);
  buildBoth();
  console.log(`\n${describeMachine()}; medians of ${ROUNDS} rounds\n`);
  console.log('| Wait | Processor time | The release | Ratio (range) |\n| --- | --- | --- | --- |');
  for (const [name, prepare] of Object.entries(WAITS)) {
    const measures = [CHECKOUTS.today, CHECKOUTS.release].map(prepare);
    const rounds = Array.from({ length: ROUNDS }, () => measures.map((measure) => measure()));
    const times = measures.map((_, n) => `${short(1000 * median(rounds.map((round) => round[n])))} ms`);
    const ratios = rounds.map(([today, release]) => today / release);
    console.log(`| ${[name, ...times, describeRatios(ratios)].join(' | ')} |`);
  }
}
