import type { Simulation } from 'pinwave';
import { chipFor } from '../chip';

/** The manual's second PWC example: the one-shot timer. P40 is high until its interrupt. */
export default async function pwcOneShot(sim: Simulation) {
  return { mcu: await chipFor(sim, import.meta.url) };
}
