import { END_OF_TIME, type Time } from '../../kernel/time';
import { zerosOf, type Decay } from './decays';

/** A decay smaller than this is over. */
export const NEGLIGIBLE_VOLTS = 1e-13;

/** A voltage from `start` on: a final value plus decaying exponentials. Nothing that reads it changes it. */
export class Curve {
  /** From here on it has its final value. */
  readonly end: Time;
  private turnTimes: Time[] | undefined = undefined;

  constructor(
    readonly start: Time,
    readonly final: number,
    /** The slowest first. */
    private readonly decays: readonly Decay[] = [],
  ) {
    let length = 0;
    for (const { size, rate } of decays) {
      length = Math.max(length, Math.log(Math.abs(size) / NEGLIGIBLE_VOLTS) / rate);
    }
    this.end = Math.min(start + Math.ceil(length), END_OF_TIME);
  }

  get simple(): boolean {
    return this.decays.length < 2;
  }

  /** The nanoseconds on either side of each peak and trough, then the end. Between them it is monotonic. */
  get turns(): readonly Time[] {
    if (this.turnTimes) return this.turnTimes;
    const slope = this.decays.map(({ size, rate }) => ({ size: size * rate, rate }));
    const before = zerosOf(slope, this.end - this.start).map((zero) => this.start + Math.floor(zero));
    return (this.turnTimes = [...before.flatMap((time) => [time, time + 1]), this.end]);
  }

  at(time: Time): number {
    let sum = 0;
    for (const decay of this.decays) sum += this.left(decay, time);
    return this.final + sum;
  }

  /** In volts per second. */
  slopeAt(time: Time): number {
    let sum = 0;
    for (const decay of this.decays) sum -= decay.rate * this.left(decay, time);
    return sum * 1e9;
  }

  /** Of its height above `level` since the start, in volt-seconds. */
  areaAt(time: Time, level: number): number {
    const elapsed = time - this.start;
    let sum = (this.final - level) * elapsed;
    for (const { size, rate } of this.decays) sum -= (size * Math.expm1(-rate * elapsed)) / rate;
    return sum * 1e-9;
  }

  /** A quick test that may err towards false. `inside` must describe one interval of voltages. */
  surelyStays(from: Time, to: Time, inside: (volts: number) => boolean): boolean {
    let lowest = 0;
    let highest = 0;
    for (const decay of this.decays) {
      const first = this.left(decay, from);
      const last = this.left(decay, to);
      lowest += Math.min(first, last);
      highest += Math.max(first, last);
    }
    return inside(this.final + lowest) && inside(this.final + highest);
  }

  /** The first nanosecond after `from` at which it is outside an interval; Infinity if it never is. */
  leaves(from: Time, inside: (volts: number) => boolean): Time {
    if (from >= this.end || this.surelyStays(from, this.end, inside)) return Infinity;
    let early = from;
    for (let late of this.turns) {
      if (late <= early) continue;
      if (inside(this.at(late))) {
        early = late;
        continue;
      }
      while (late - early > 1) {
        const middle = early + Math.floor((late - early) / 2);
        if (inside(this.at(middle))) early = middle;
        else late = middle;
      }
      return late;
    }
    return Infinity;
  }

  private left({ size, rate }: Decay, time: Time): number {
    return time >= this.end ? 0 : size * Math.exp(rate * (this.start - time));
  }
}

export const FLOATING = new Curve(0, NaN);
