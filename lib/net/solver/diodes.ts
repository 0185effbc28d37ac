import { PinwaveError } from '../../kernel/errors';
import type { Time } from '../../kernel/time';
import type { Curve } from './curve';
import { describeOwners, type Junction } from './elements';

/** A diode this close to its knee may be on or off, so that rounding never makes it chatter. */
const KNEE_VOLTS = 1e-9;
/** Turning all wrong diodes at once is quick but can cycle; turning only the first cannot (Murty's rule). */
const QUICK_ROUNDS = 6;
const MOST_ROUNDS = 10_000;

/** The island under trial. */
export interface Trial {
  /** Solves it with the diodes as they are now. */
  attempt(): void;
  across(diode: Junction): Curve;
}

const suits = (diode: Junction, volts: number) =>
  diode.conducting ? volts - diode.bias >= -KNEE_VOLTS : volts - diode.bias <= KNEE_VOLTS;

/** Solves an island with each diode in the state that its voltage calls for. */
export function settleDiodes(diodes: readonly Junction[], island: Trial, now: Time): void {
  const voltsOf = (diode: Junction) => island.across(diode).at(now);
  const search = () => {
    for (let round = 0; round < MOST_ROUNDS; round++) {
      island.attempt();
      const wrong = diodes.filter((diode) => !suits(diode, voltsOf(diode)));
      if (wrong.length === 0) return;
      for (const diode of round < QUICK_ROUNDS ? wrong : [wrong[0]]) diode.conducting = !diode.conducting;
    }
    throw new PinwaveError(`The diodes of ${describeOwners(diodes)} find no steady state`);
  };

  for (const diode of diodes) diode.conducting = false;
  search();
  // A diode without current may be left on from an earlier round, holding a net that should float.
  const idle = diodes.filter((diode) => diode.conducting && voltsOf(diode) - diode.bias <= KNEE_VOLTS);
  for (const diode of idle) diode.conducting = false;
  if (idle.length > 0) search();
}

/** When the first diode will turn on or off; Infinity if none will. */
export function nextDiodeChange(diodes: readonly Junction[], island: Trial, now: Time): Time {
  return Math.min(...diodes.map((diode) => island.across(diode).leaves(now, (volts) => suits(diode, volts))));
}
