import type { Spread } from './wave';

export interface Bin {
  readonly value: number;
  readonly count: number;
}

/** The statistics of a set of measurements. A percentile is the least value that so many in a hundred do not exceed. */
export interface Distribution extends Spread {
  /** The median. */
  readonly p50: number;
  /** The 90th percentile. */
  readonly p90: number;
  /** The 99th percentile. */
  readonly p99: number;
  /** How often each value came, by rising value. Past 4096 different values, each is rounded up by less than 1 %. */
  readonly histogram: readonly Bin[];
}

const MOST_EXACT_VALUES = 4096;
const BINS_PER_OCTAVE = 128;

function roundUp(value: number): number {
  const width = Math.max(1, 2 ** Math.floor(Math.log2(value)) / BINS_PER_OCTAVE);
  return Math.ceil(value / width) * width;
}

/** Gathers whole numbers from 0 up, in bounded memory. */
export class Samples {
  private bins = new Map<number, number>();
  private rounding = false;
  private count = 0;
  private sum = 0;
  private min = Infinity;
  private max = -Infinity;

  add(value: number): void {
    this.count++;
    this.sum += value;
    this.min = Math.min(this.min, value);
    this.max = Math.max(this.max, value);
    this.put(value, 1);
    if (this.rounding || this.bins.size <= MOST_EXACT_VALUES) return;
    const exact = this.bins;
    this.bins = new Map();
    this.rounding = true;
    for (const [value, count] of exact) this.put(value, count);
  }

  get distribution(): Distribution {
    const { count } = this;
    const [min, max] = count > 0 ? [this.min, this.max] : [NaN, NaN];
    const histogram = [...this.bins]
      .map(([value, count]) => ({ value: Math.min(value, max), count }))
      .sort((a, b) => a.value - b.value);
    const [p50, p90, p99] = [50, 90, 99].map((percent) => {
      let seen = 0;
      return histogram.find((bin) => (seen += bin.count) * 100 >= percent * count)?.value ?? NaN;
    });
    return { count, min, mean: this.sum / count, max, p50, p90, p99, histogram };
  }

  private put(value: number, count: number): void {
    const bin = this.rounding ? roundUp(value) : value;
    this.bins.set(bin, (this.bins.get(bin) ?? 0) + count);
  }
}

/** The same intervals in nanoseconds and in instruction cycles. */
export interface Timing {
  /** The intervals in nanoseconds. */
  readonly time: Distribution;
  /** The intervals in instruction cycles. */
  readonly cycles: Distribution;
}

export class TimingSamples {
  private readonly time = new Samples();
  private readonly cycles = new Samples();

  add(duration: number, cycles: number): void {
    this.time.add(duration);
    this.cycles.add(cycles);
  }

  get timing(): Timing {
    return { time: this.time.distribution, cycles: this.cycles.distribution };
  }
}
