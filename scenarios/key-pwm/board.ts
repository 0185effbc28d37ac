import { MHz, ms, nameNet, pullUp, type Simulation } from 'pinwave';
import { loadFirmware, MB89950 } from 'pinwave/mb89950';
import { Button } from 'pinwave/parts';

/** A bouncing key from INT1 to ground, and PWM on P41. */
export async function dimmer(sim: Simulation) {
  const firmware = await loadFirmware(new URL('firmware.asm', import.meta.url));
  const mcu = new MB89950(sim, 'mcu', { clock: MHz(5), firmware });
  const key = new Button(sim, 'key', { bounce: ms(2) });
  sim.connect(mcu.pins.P42, key.pins.a, pullUp(10_000));
  sim.connect(key.pins.b, sim.ground);
  nameNet(mcu.pins.P42, 'nKEY');
  nameNet(mcu.pins.P41, 'PWM');
  return { mcu, key };
}

/** The dimmer, and a finger that holds the key from 120 to 150 ms. */
export default async function board(sim: Simulation) {
  const parts = await dimmer(sim);
  sim.spawn(async () => {
    await sim.wait(ms(120));
    parts.key.press();
    await sim.wait(ms(30));
    parts.key.release();
  });
  return parts;
}
