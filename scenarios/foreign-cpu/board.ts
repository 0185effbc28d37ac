import { MHz, nameNet, pullUp, type Simulation } from 'pinwave';
import { loadFirmware, MB89950 } from 'pinwave/mb89950';
import { Led } from 'pinwave/parts';
import { ATmega328 } from './atmega328';
import { loadAvrFirmware } from './avr-firmware';

/** An ATmega328 asks an MB89950 for the squares of 0 to 15 over a clocked serial link, and then lights an LED. */
export default async function foreignCpu(sim: Simulation) {
  const file = (name: string) => new URL(name, import.meta.url);
  const avr = new ATmega328(sim, 'avr', { firmware: await loadAvrFirmware(file('asker.S')), clock: MHz(16) });
  const firmware = await loadFirmware(file('squarer.asm'));
  const mcu = new MB89950(sim, 'mcu', { firmware, clock: MHz(5), stabilisation: 'short' });
  const led = new Led(sim, 'led');

  sim.connect(avr.pins.PD2, mcu.pins.P40, pullUp(47_000)); // To INT0
  sim.connect(avr.pins.PD5, mcu.pins.P45, pullUp(47_000));
  sim.connect(avr.pins.PD6, mcu.pins.P43, pullUp(47_000)); // The questions, to SI
  sim.connect(avr.pins.PD7, mcu.pins.P44, pullUp(47_000)); // The answers, from SO
  nameNet(avr.pins.PD2, 'READY');
  nameNet(avr.pins.PD5, 'SCK');
  nameNet(avr.pins.PD6, 'MOSI');
  nameNet(avr.pins.PD7, 'MISO');
  sim.connect(avr.pins.PB5, led.pins.cathode);
  sim.connect(led.pins.anode, pullUp(1000));
  nameNet(avr.pins.PB5, 'nDONE');
  return { avr, mcu, led };
}
