// Ordinary boards on today's build and on the release's, in one run.
import { execFileSync } from 'node:child_process';
import { buildBoth, CHECKOUTS } from '../../tools/release/build';
import { hasCommit } from '../../tools/release/project';
import { RELEASE } from '../../tools/release/release';
import { bundleInto } from '../checkouts';
import { describeMachine, describeRatios, median, short } from '../figures';
import { BOARDS } from './boards';

const ROUNDS = 3;

export function compareBoards(): void {
  if (!hasCommit('.', RELEASE))
    return console.error(`The boards are not compared: the commit ${RELEASE} is not here.`);
  buildBoth();
  const scripts = [CHECKOUTS.today, CHECKOUTS.release].map((checkout) =>
    bundleInto(checkout, 'bench/boards/run-one.ts'),
  );
  console.log(`\n${describeMachine()}; medians of ${ROUNDS} rounds\n`);
  console.log('| Board | × real time | The release | Ratio (range) |\n| --- | --- | --- | --- |');
  const medians = Object.keys(BOARDS).map((board) => {
    const rounds = Array.from({ length: ROUNDS }, () =>
      scripts.map((script) => Number(execFileSync(process.execPath, [script, board]))),
    );
    const paces = scripts.map((_, n) => short(median(rounds.map((round) => round[n]))));
    const ratios = rounds.map(([today, release]) => today / release);
    console.log(`| ${[board, ...paces, describeRatios(ratios)].join(' | ')} |`);
    return median(ratios);
  });
  const mean = medians.reduce((product, ratio) => product * ratio) ** (1 / medians.length);
  console.log(`| Geometric mean | | | ${short(mean)} |`);
}
