// A small board, written against the released API so that both builds can run it.
import type { Simulation } from 'pinwave';
import { loadFirmware, MB89950 } from 'pinwave/mb89950';
import { Led, Resistor } from 'pinwave/parts';

export default async function board(sim: Simulation): Promise<void> {
  const firmware = await loadFirmware(new URL('../speed/firmware/polling.asm', import.meta.url));
  const mcu = new MB89950(sim, 'mcu', { firmware });
  const resistor = new Resistor(sim, 'resistor', { ohms: 330 });
  const led = new Led(sim, 'led');
  sim.connect(mcu.pins.P40, resistor.pins.a);
  sim.connect(resistor.pins.b, led.pins.anode);
  sim.connect(led.pins.cathode, sim.ground);
}
