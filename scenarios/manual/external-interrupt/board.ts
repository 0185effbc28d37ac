import { Hz, type Simulation } from 'pinwave';
import { ClockSource } from 'pinwave/parts';
import { chipFor } from '../chip';

/** The manual's external interrupt example, with 100 Hz on INT1. Each interrupt shows as a pulse on P40. */
export default async function externalInterrupt(sim: Simulation) {
  const mcu = await chipFor(sim, import.meta.url);
  const source = new ClockSource(sim, 'source', { frequency: Hz(100) });
  sim.connect(source.pins.out, mcu.pins.P42);
  return { mcu, source };
}
