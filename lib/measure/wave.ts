import type { Time } from '../kernel/time';
import type { Bit } from '../net/input';
import { checkEdgeSource, SettledEdges, type EdgeSource } from './edges';

/** The range of some measurements. `min`, `mean` and `max` are NaN while `count` is 0. */
export interface Spread {
  /** How many values were measured. */
  readonly count: number;
  /** The smallest value. */
  readonly min: number;
  /** The mean value. */
  readonly mean: number;
  /** The largest value. */
  readonly max: number;
}

/** The timing of a pin or a signal. A period runs from one rise to the next. */
export interface Wave {
  /** The path of the pin or signal. */
  readonly path: string;
  /** How many edges were seen, rises and falls together. */
  readonly edges: number;
  /** The periods, in nanoseconds. */
  readonly period: Spread;
  /** The frequencies, in hertz. The mean is the number of periods over their total length. */
  readonly frequency: Spread;
  /** The high part of a period, from 0 to 1. The mean is weighted by time. */
  readonly duty: Spread;
  /** The widths of whole high pulses, in nanoseconds. */
  readonly high: Spread;
  /** The widths of whole low pulses, in nanoseconds. */
  readonly low: Spread;
}

/** A running measurement of a wave, as `watchWave` returns it. */
export interface WaveWatcher {
  /** The figures so far. */
  readonly wave: Wave;
  /** Ends the measurement. The figures stay readable. */
  stop(): void;
}

class Tally {
  count = 0;
  private min = Infinity;
  private max = -Infinity;
  private parts = 0;
  private wholes = 0;

  /** Adds the ratio of the two. */
  add(part: number, whole = 1): void {
    this.count++;
    this.min = Math.min(this.min, part / whole);
    this.max = Math.max(this.max, part / whole);
    this.parts += part;
    this.wholes += whole;
  }

  get spread(): Spread {
    const { count, min, max } = this;
    if (count === 0) return { count, min: NaN, mean: NaN, max: NaN };
    return { count, min, mean: this.parts / this.wholes, max };
  }
}

/** Turns edges into statistics, in constant memory. */
export class WaveTally {
  edges = 0;
  readonly period = new Tally();
  readonly high = new Tally();
  readonly low = new Tally();
  private readonly duty = new Tally();
  private rose: Time | undefined = undefined;
  private fell: Time | undefined = undefined;

  constructor(private readonly path: string) {}

  add(time: Time, level: Bit): void {
    const { rose, fell } = this;
    this.edges++;
    if (level === 0) {
      if (rose !== undefined) this.high.add(time - rose);
      this.fell = time;
      return;
    }
    this.rose = time;
    if (fell === undefined) return;
    this.low.add(time - fell);
    if (rose === undefined) return;
    this.period.add(time - rose);
    this.duty.add(fell - rose, time - rose);
  }

  get wave(): Wave {
    const period = this.period.spread;
    const { count, min, mean, max } = period;
    return {
      path: this.path,
      edges: this.edges,
      period,
      frequency: { count, min: 1e9 / max, mean: 1e9 / mean, max: 1e9 / min },
      duty: this.duty.spread,
      high: this.high.spread,
      low: this.low.spread,
    };
  }
}

/** Measures from now on while something else makes time pass, in constant memory. */
export function watchWave(source: EdgeSource): WaveWatcher {
  checkEdgeSource('watchWave', source);
  const settled = new SettledEdges(source, (time, level) => tally.add(time, level));
  const tally = new WaveTally(source.path);
  return {
    get wave() {
      settled.flush();
      return tally.wave;
    },
    stop: () => settled.stop(),
  };
}
