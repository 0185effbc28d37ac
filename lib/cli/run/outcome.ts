import type { Simulation } from 'pinwave';
import type { MB89950 } from 'pinwave/mb89950';

/** A run that has ended, well or not. */
export interface Outcome {
  readonly sim: Simulation;
  /** The one that `--chip` names, or the first. */
  readonly chip: MB89950 | undefined;
  readonly dumps: readonly { readonly address: number; readonly bytes: readonly number[] }[];
  readonly written: readonly string[];
  readonly failure: string | undefined;
}
