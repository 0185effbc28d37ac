import { us, type Simulation } from 'pinwave';
import { assemble, MB89950 } from 'pinwave/mb89950';

/** Each study's firmware has set itself up by then. */
export const READY = us(100);
/** At the default 5 MHz. */
export const CYCLE = 800;

const VECTORS = { onInt0: '0FFFAH', onInt1: '0FFF8H', onUart: '0FFF2H' };

/** A bare chip that starts at once. The labels `onInt0`, `onInt1` and `onUart` become vectors. */
export function boardWith(code: string): (sim: Simulation) => MB89950 {
  const vectors = Object.entries(VECTORS).filter(([label]) => code.includes(`${label}:`));
  const firmware = assemble(`
            ORG  0F000H
    reset:  MOVW SP,#0140H
            MOVW A,#0030H
            MOVW PS,A
    ${code}
    ${vectors.map(([label, address]) => `ORG ${address}\nDW ${label}`).join('\n')}
            END  reset`);
  return (sim) => new MB89950(sim, 'mcu', { firmware, powerOnReset: false });
}
