import { MHz, type PowerMode } from 'pinwave';
import type { MB89950 } from './mb89950';

/** Assumed, in amperes: typical figures at 5 V and 25 °C. The manual says only that sleep takes about a third of run. */
const CURRENTS = { at: MHz(5), run: 3.5e-3, sleep: 1.1e-3, stop: 0.1e-6 } as const;

/**
 * An estimate of the amperes that the chip takes in each mode, without its pins' loads and the LCD's bias.
 * Also assumed: run and sleep scale with the crystal, reset costs as run does, and the oscillator's wait as sleep.
 */
export function supplyCurrents({ configuration: { clock } }: MB89950): Record<PowerMode, number> {
  const scale = clock === 'external' ? 1 : clock / CURRENTS.at;
  const [run, sleep] = [CURRENTS.run * scale, CURRENTS.sleep * scale];
  return { off: 0, reset: run, run, sleep, stop: CURRENTS.stop, stabilising: sleep };
}
