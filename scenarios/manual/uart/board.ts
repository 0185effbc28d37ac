import type { Simulation } from 'pinwave';
import { UartTerminal } from 'pinwave/parts';
import { chipFor } from '../chip';

/** The manual's UART example, with a terminal at 150 baud. */
export default async function uart(sim: Simulation) {
  const mcu = await chipFor(sim, import.meta.url);
  const terminal = new UartTerminal(sim, 'terminal', { baud: 150 });
  sim.connectBus([terminal.pins.tx, terminal.pins.rx], [mcu.pins.P43, mcu.pins.P44]);
  return { mcu, terminal };
}
