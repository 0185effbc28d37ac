import type { Simulation } from 'pinwave';
import { loadFirmware, MB89950 } from 'pinwave/mb89950';
import { LcdGlass, sevenSegmentPanel } from 'pinwave/parts';

/** The manual's LCD example: the digits 0 to 9 on its 1/4 duty panel. */
export default async function lcdDigits(sim: Simulation) {
  const firmware = await loadFirmware(new URL('digits.asm', import.meta.url));
  const mcu = new MB89950(sim, 'mcu', { firmware });
  const glass = new LcdGlass(sim, 'glass', sevenSegmentPanel({ digits: 10 }));
  sim.connectBus(mcu.com, glass.com);
  sim.connectBus(mcu.seg.slice(0, 20), glass.seg);
  return { mcu, glass };
}
