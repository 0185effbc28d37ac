import { existsSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { PinwaveError, recordVcdFile, type Simulation, type VcdRecording } from 'pinwave';
import type { MB89950 } from 'pinwave/mb89950';
import { VcdPlayback } from 'pinwave/parts';
import { prepareOutput } from '../output-files';

/** `only` holds paths, or the bare names of the chip's pins. */
export function startVcd(
  sim: Simulation,
  chip: MB89950 | undefined,
  path: string,
  inputs: readonly string[],
  only?: readonly string[],
): Promise<VcdRecording> {
  prepareOutput(path, inputs);
  if (mayBePlayed(sim, path, inputs)) {
    throw new PinwaveError(
      `${path}: the board plays a recording of this name, so it will not be overwritten`,
    );
  }
  const pinNamed = (name: string) => chip?.ownPins.find((pin) => pin.name === name);
  return recordVcdFile(sim, path, { only: only?.map((name) => pinNamed(name) ?? name) });
}

/** A playback does not tell which file it came from, so a name that the board's source mentions counts. */
function mayBePlayed(sim: Simulation, path: string, sources: readonly string[]): boolean {
  const plays = sim.descendants().some((scope) => scope instanceof VcdPlayback);
  return plays && existsSync(path) && sources.some((file) => readFileSync(file).includes(basename(path)));
}
