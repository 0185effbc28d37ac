import type { Drive, Waveform } from 'pinwave';
import { LCD, LCD_LEVELS } from '../../assumptions';
import { positionAt, type Scan } from './scanner';

const TOP_LEVEL = 3;

/** What the COM and SEG pins carry. */
export interface Outputs {
  common(index: number): Drive | Waveform;
  /** Bit n of the nibble turns the cell on COMn on. */
  segment(nibble: number): Drive | Waveform;
}

const COMMON_LOW = { volts: 0, ohms: LCD.commonOhms };
const SEGMENT_LOW = { volts: 0, ohms: LCD.segmentOhms };

export const STOPPED: Outputs = { common: () => COMMON_LOW, segment: () => SEGMENT_LOW };

/** The waveforms of one scan at one set of levels. Each is made once, so a new picture only swaps them. */
export class Waveforms implements Outputs {
  private readonly segments: (Waveform | undefined)[] = [];
  private readonly table: (typeof LCD_LEVELS)['half' | 'third'];

  constructor(
    private readonly scan: Scan,
    private readonly levels: readonly Drive[],
  ) {
    this.table = scan.commons === 2 ? LCD_LEVELS.half : LCD_LEVELS.third;
  }

  common(index: number): Waveform {
    const { selected, deselected } = this.table;
    return this.waveform(LCD.commonOhms, (slot) => (slot === index ? selected : deselected));
  }

  segment(nibble: number): Waveform {
    const used = nibble & ((1 << this.scan.commons) - 1);
    return (this.segments[used] ??= this.waveform(LCD.segmentOhms, (slot) =>
      (used >> slot) & 1 ? this.table.on : this.table.off,
    ));
  }

  /** Frame B mirrors frame A. */
  private waveform(outputOhms: number, levelInFrameA: (slot: number) => number): Waveform {
    const { scan, levels } = this;
    const steps = Array.from({ length: 2 * scan.commons }, (_, count) => {
      const { frame, slot } = positionAt(scan, count);
      const { volts, ohms, tap } =
        levels[frame === 0 ? levelInFrameA(slot) : TOP_LEVEL - levelInFrameA(slot)];
      return { volts, ohms: ohms + outputOhms, tap };
    });
    return { clock: scan.clock, steps };
  }
}
