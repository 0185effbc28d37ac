import { Simulation } from 'pinwave';
import { assemble, MB89950, type PartName } from 'pinwave/mb89950';

/** A bare chip, for the generators to look at. */
export const idleChip = (part: PartName = 'MB89953A'): MB89950 =>
  new MB89950(new Simulation(), 'mcu', { part, firmware: assemble('idle: JMP idle\n END idle', { part }) });
