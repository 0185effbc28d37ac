import type { Simulation } from 'pinwave';
import type { MB89950 } from 'pinwave/mb89950';
import type { PinActivity } from './pin-activity';

/** A run that has ended, well or not. */
export interface Outcome {
  readonly sim: Simulation;
  /** The one that `--chip` names, or the first. */
  readonly chip: MB89950 | undefined;
  readonly pins: readonly PinActivity[];
  readonly dumps: readonly { readonly address: number; readonly bytes: readonly number[] }[];
  readonly vcd: string | undefined;
  readonly failure: string | undefined;
}
