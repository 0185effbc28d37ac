import type { Duration } from 'pinwave';
import { lagsOf, type Crossing, type Drives } from './load';
import { lumpsOf, type Column } from './lumps';
import { modesOf, type Mode } from './modes';
import { addScaled, zeros } from './vectors';

/** A panel as a network of capacitors. */
export interface Load {
  readonly cells: readonly Crossing[];
  readonly columns: readonly Column[];
  readonly cellFarads: number;
}

/** The integral of exp(-a t) × exp(-b (length - t)) over a length. */
function overlap(a: number, b: number, length: Duration): number {
  const gap = Math.abs(a - b);
  return Math.exp(-Math.min(a, b) * length) * (gap === 0 ? length : -Math.expm1(-gap * length) / gap);
}

/** The voltage of every cell while the lines hold one set of drives: a final value, and modes that die away. */
export class Settling {
  /** Of the lumped cells. The final value is the first of them, with a rate of 0. */
  private readonly modes: readonly Mode[];
  private readonly lumpOf: readonly number[];

  constructor(
    load: Load,
    drives: Drives,
    readonly initial: readonly number[],
  ) {
    const { cells, volts, counts, lumpOf } = lumpsOf(load, drives, initial);
    const final = zeros(cells.length);
    const error = zeros(cells.length);
    for (let n = 0; n < cells.length; n++) {
      const com = drives[cells[n].com];
      const seg = drives[cells[n].seg];
      if (com === undefined || seg === undefined) continue;
      final[n] = com.volts - seg.volts;
      error[n] = volts[n] - final[n];
    }
    const lags = lagsOf(cells, counts, load.cellFarads, drives);
    this.modes = [{ rate: 0, volts: final }, ...modesOf(error, counts, lags)];
    this.lumpOf = lumpOf;
  }

  /** A cell on a floating line takes no voltage. */
  get final(): number[] {
    return this.byCell(this.modes[0].volts);
  }

  voltsAfter(length: Duration): number[] {
    const sum = zeros(this.modes[0].volts.length);
    for (const { rate, volts } of this.modes) {
      const left = Math.exp(-rate * length);
      if (left > 0) addScaled(sum, left, volts);
    }
    return this.byCell(sum);
  }

  /** Each cell's integral of V², in which the past fades at a rate. */
  squaresOver(length: Duration, fading: number): number[] {
    const { modes } = this;
    const sum = zeros(this.modes[0].volts.length);
    for (let k = 0; k < modes.length; k++) {
      for (let j = 0; j <= k; j++) {
        const a = modes[k].volts;
        const b = modes[j].volts;
        const weight = (j === k ? 1 : 2) * overlap(modes[k].rate + modes[j].rate, fading, length);
        for (let n = 0; n < sum.length; n++) sum[n] += weight * a[n] * b[n];
      }
    }
    return this.byCell(sum);
  }

  /** For each cell, no less than the integral of how far V² is from its final value, from some time on. */
  strayAfter(time: Duration): number[] {
    const decays = this.modes
      .slice(1)
      .map(({ rate, volts }) => ({ rate, volts, left: Math.exp(-rate * time) }));
    const strays = this.modes[0].volts.map((final, n) => {
      let peak = 0;
      let area = 0;
      for (const { rate, volts, left } of decays) {
        peak += Math.abs(volts[n]) * left;
        area += (Math.abs(volts[n]) * left) / rate;
      }
      return (2 * Math.abs(final) + peak) * area;
    });
    return this.byCell(strays);
  }

  private byCell(lumped: readonly number[]): number[] {
    const { lumpOf } = this;
    const values = zeros(lumpOf.length);
    for (let n = 0; n < values.length; n++) values[n] = lumped[lumpOf[n]];
    return values;
  }
}
