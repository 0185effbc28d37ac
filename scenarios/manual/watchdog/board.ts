import { pullUp, type Simulation } from 'pinwave';
import { Button } from 'pinwave/parts';
import { chipFor } from '../chip';

/** The manual's watchdog example. Holding the key on P40 keeps the main loop from going round. */
export default async function watchdog(sim: Simulation) {
  const mcu = await chipFor(sim, import.meta.url);
  const key = new Button(sim, 'key');
  sim.connect(mcu.pins.P40, key.pins.a, pullUp(10_000));
  sim.connect(key.pins.b, sim.ground);
  return { mcu, key };
}
