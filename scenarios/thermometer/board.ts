import { nameNet, type Simulation } from 'pinwave';
import { loadFirmware, MB89950 } from 'pinwave/mb89950';
import { Capacitor, Resistor, Thermistor } from 'pinwave/parts';
import { addGlass } from '../common/glass';

/** Three port pins each reach one capacitor through a resistor, and INT1 watches it. The room is at 21.5 °C. */
export default async function thermometer(sim: Simulation, { farads = 2.2e-6 } = {}) {
  const firmware = await loadFirmware(new URL('thermometer.asm', import.meta.url));
  const mcu = new MB89950(sim, 'mcu', { firmware });
  const glass = addGlass(sim, mcu, 4);

  const reference = new Resistor(sim, 'reference', { ohms: 10_000 });
  const thermistor = new Thermistor(sim, 'thermistor', { ohms: 10_000, beta: 3950, celsius: 21.5 });
  const drain = new Resistor(sim, 'drain', { ohms: 470 });
  const capacitor = new Capacitor(sim, 'capacitor', { farads });
  const { P40, P41, P42, P43 } = mcu.pins;
  sim.connectBus([P40, P41, P43], [reference.pins.a, thermistor.pins.a, drain.pins.a]);
  sim.connect(P42, reference.pins.b, thermistor.pins.b, drain.pins.b, capacitor.pins.a);
  sim.connect(capacitor.pins.b, sim.ground);
  nameNet(P40, 'REFERENCE');
  nameNet(P41, 'THERMISTOR');
  nameNet(P42, 'RAMP');
  nameNet(P43, 'DRAIN');
  return { mcu, glass, thermistor, capacitor };
}
