import type { Simulation } from 'pinwave';
import type { MB89950 } from 'pinwave/mb89950';
import { LcdGlass, sevenSegmentPanel } from 'pinwave/parts';

/** The glass that glass.asm writes to. */
export function addGlass(sim: Simulation, mcu: MB89950, digits: number): LcdGlass {
  const glass = new LcdGlass(sim, 'glass', sevenSegmentPanel({ digits, points: true }));
  sim.connectBus(mcu.com, glass.com);
  sim.connectBus(mcu.seg.slice(0, glass.seg.length), glass.seg);
  return glass;
}
