import { pullUp, type Simulation } from 'pinwave';
import { HC595 } from 'pinwave/parts';
import { chipFor } from '../chip';

/** The manual's serial output example, with a 74HC595 to take the bytes. */
export default async function serialOut(sim: Simulation) {
  const mcu = await chipFor(sim, import.meta.url);
  const register = new HC595(sim, 'register');
  const { SER, SRCLK, RCLK, nSRCLR, nOE } = register.pins;
  sim.connect(mcu.pins.P44, SER, pullUp(10_000));
  sim.connect(mcu.pins.P45, SRCLK, pullUp(10_000));
  sim.connect(sim.ground, RCLK, nOE);
  sim.connect(sim.vcc, nSRCLR);
  return { mcu, register };
}
