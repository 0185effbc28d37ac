import type { Simulation } from 'pinwave';
import { chipFor } from '../chip';

/** The manual's timebase example. Each interrupt shows as a pulse on P40. */
export default async function timebase(sim: Simulation) {
  return { mcu: await chipFor(sim, import.meta.url) };
}
