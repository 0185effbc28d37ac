import { nameNet, type Simulation } from 'pinwave';
import { loadFirmware } from 'pinwave/f2mc8l';
import { Potentiometer } from 'pinwave/parts';
import { MB89X01 } from './chip';

/** A knob on AN0 sets the duty on P30 and a byte on port 0. Each new reading goes out on SO (P32), as for `--uart`. */
export default async function dimmer(sim: Simulation) {
  const firmware = await loadFirmware(new URL('dimmer.asm', import.meta.url), { chip: MB89X01 });
  const mcu = new MB89X01(sim, 'mcu', { firmware });

  const knob = new Potentiometer(sim, 'knob', { ohms: 10_000, position: 0.3 });
  sim.connect(knob.pins.a, sim.ground);
  sim.connect(knob.pins.b, sim.vcc);
  sim.connect(knob.pins.wiper, mcu.pins.AN0);
  nameNet(mcu.pins.AN0, 'KNOB');
  return { mcu, knob };
}
