import type { Simulation } from 'pinwave';
import { chipFor } from '../chip';

/** The manual's first PWM example: an interval timer with its square wave on P41. */
export default async function pwmInterval(sim: Simulation) {
  return { mcu: await chipFor(sim, import.meta.url) };
}
