import { ms, us, type Simulation } from 'pinwave';
import { PatternSource } from 'pinwave/parts';
import { chipFor } from '../chip';

/** The manual's serial input example. Two sources clock in 1DH and then C4H, lowest bit first. */
export default async function serialIn(sim: Simulation) {
  const mcu = await chipFor(sim, import.meta.url);
  const play = (name: string, bitTime: number, pattern: string) =>
    new PatternSource(sim, name, { bitTime, pattern, idle: 1, delay: ms(60) });
  const data = play('data', us(100), '10111000 00100011');
  const clock = play('clock', us(50), '01'.repeat(16));
  sim.connectBus([data.pins.out, clock.pins.out], [mcu.pins.P43, mcu.pins.P45]);
  return { mcu, data, clock };
}
