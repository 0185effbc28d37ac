import type { Command } from 'commander';
import { pinsOf, Simulation } from 'pinwave';
import { findPin } from '../chip/find-pin';
import { faultsOf } from '../chip/members';
import { chooseChip, targetsOf, type Target } from '../chip/target';
import type { LoadedBoard } from './board';
import { doubtsAbout } from './diagnostic-codes';
import { warn } from './terminal';
import { parseDrive, parseInteger, parseList, repeatable, type PinDrive } from './values';

/** What applies to firmware and to board files alike. It is plain data, so it can cross to a worker. */
export interface SimulationSetup {
  readonly seed?: number;
  readonly fatal?: readonly string[];
  readonly silence?: readonly string[];
  readonly drive?: readonly PinDrive[];
  readonly chip?: string;
}

export function addSimulationOptions(command: Command): Command {
  return command
    .option(
      '--drive <pin=level@time>',
      'drive a pin to 0, 1 or a voltage, or release it with z, as in P42=1@60ms (repeatable)',
      repeatable(parseDrive),
    )
    .option(
      '--seed <number>',
      'the seed for contact bounce, jitter and random fill (default: 1)',
      parseInteger,
    )
    .option(
      '--fatal <code>',
      "fail the run on this diagnostic, or on 'all' (repeatable)",
      repeatable(parseList),
    )
    .option('--silence <code>', "discard this diagnostic, or 'all' (repeatable)", repeatable(parseList))
    .option('--chip <name>', 'the chip to which the other options apply (default: the first)');
}

/** Builds the board in a fresh simulation, and prints its firmware's warnings. No time has passed yet. */
export async function setUp(
  { board, files }: Pick<LoadedBoard, 'board' | 'files'>,
  setup: SimulationSetup,
): Promise<{ sim: Simulation; target: Target | undefined }> {
  for (const flag of ['fatal', 'silence'] as const) warn(doubtsAbout(`--${flag}`, setup[flag] ?? [], files));
  const sim = new Simulation({ seed: setup.seed });
  treat(sim, setup);
  await board(sim);
  // Again, so that the command line has the last word over the board's own choices.
  treat(sim, setup);
  const targets = targetsOf(sim);
  warn(new Set(targets.flatMap(({ firmware }) => firmware.warnings)));
  warn(targets.flatMap(({ chip }) => faultsOf(chip)));
  const target = chooseChip(targets, setup.chip);
  for (const { pin: name, output, time } of setup.drive ?? []) {
    const pin = findPin(name, sim.descendants().flatMap(pinsOf), target ? [target] : []);
    if (time <= sim.now()) sim.drive(pin, output);
    else sim.timer(() => sim.drive(pin, output)).at(time);
  }
  return { sim, target };
}

/** Past `sim.treat`, since a misspelt code on the command line has had its warning. */
function treat({ log }: Simulation, { fatal = [], silence = [] }: SimulationSetup): void {
  for (const code of silence) log.treatments.set(code === 'all' ? '*' : code, 'silent');
  for (const code of fatal) log.treatments.set(code === 'all' ? '*' : code, 'fatal');
}
