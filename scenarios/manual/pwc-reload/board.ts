import type { Simulation } from 'pinwave';
import { chipFor } from '../chip';

/** The manual's first PWC example: the reload timer. P40 shows TO. */
export default async function pwcReload(sim: Simulation) {
  return { mcu: await chipFor(sim, import.meta.url) };
}
