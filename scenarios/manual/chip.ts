import type { Simulation } from 'pinwave';
import { loadFirmware, MB89950 } from 'pinwave/mb89950';

/** An MB89953A at 5 MHz, as the manual's examples assume, with the firmware.asm beside a board's file. */
export async function chipFor(sim: Simulation, boardUrl: string): Promise<MB89950> {
  return new MB89950(sim, 'mcu', { firmware: await loadFirmware(new URL('firmware.asm', boardUrl)) });
}
