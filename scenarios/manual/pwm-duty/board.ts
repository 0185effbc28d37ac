import type { Simulation } from 'pinwave';
import { chipFor } from '../chip';

/** The manual's second PWM example: 50 % and then 25 % on P41. */
export default async function pwmDuty(sim: Simulation) {
  return { mcu: await chipFor(sim, import.meta.url) };
}
