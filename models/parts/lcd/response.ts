import type { Duration, Time } from 'pinwave';
import { Settling, type Load } from './settling';
import { drivesAt, type Scan, type DriveInterval } from './interval';

export interface Physics extends Load {
  readonly responseTime: Duration;
}

export interface State {
  readonly volts: readonly number[];
  /** What the liquid crystal has felt: V² through a low-pass with its response time. */
  readonly squares: readonly number[];
}

interface Slot {
  readonly start: Time;
  readonly settling: Settling;
  /** As it begins. */
  readonly squares: readonly number[];
}

/** Slots that repeat for ever, and what is still to fade of the picture before, as it was when they began. */
interface Cycle {
  readonly period: Duration;
  readonly slots: readonly Slot[];
  readonly afterglow: readonly number[];
}

type Range = [lowest: number[], highest: number[]];

/** The voltages repeat once a cycle brings them back to within this, or after so many slots at the latest. */
const SAME_VOLTS = 1e-7;
const MOST_SLOTS = 10_000;

/** The cells during one interval: slot by slot until their voltages repeat, and in closed form from then on. */
export class Response {
  /** The slot under way is the last, and a cycle's worth before it is kept. */
  private readonly recent: Slot[];
  private ticks = 0;
  private cycle: Cycle | undefined = undefined;
  private ripple: Range | undefined = undefined;

  constructor(
    private readonly physics: Physics,
    private readonly interval: DriveInterval,
    private readonly initial: State,
  ) {
    this.recent = [this.begin(interval.start, initial)];
  }

  /** Time must not go back from one call to the next. */
  stateAt(time: Time): State {
    const { scan } = this.interval;
    while (scan && !this.cycle && this.nextTick(scan) <= time) this.step(scan);
    if (!this.cycle) return this.within(this.present, time - this.present.start);
    const { period, slots, afterglow } = this.cycle;
    const elapsed = time - slots[0].start;
    const count = Math.floor(elapsed / period);
    const { volts, squares } = this.within(
      slots[count % slots.length],
      Math.max(0, elapsed - count * period),
    );
    const left = this.decay(elapsed);
    return { volts, squares: squares.map((square, n) => square + afterglow[n] * left) };
  }

  /** The mean squares over the cycle that the drive settles into, if it has one. */
  cycleSquares(): number[] | undefined {
    const { scan } = this.interval;
    if (!scan) return undefined;
    const ahead = this.cycle ? this : new Response(this.physics, this.interval, this.initial);
    while (!ahead.cycle) ahead.step(scan);
    const areas = ahead.cycle.slots.map(({ settling }) => settling.squaresOver(scan.period, 0));
    return areas[0].map((_, n) => areas.reduce((sum, area) => sum + area[n], 0) / scan.period / areas.length);
  }

  /** What each cell's square stays between from now on; undefined while that is not known. */
  range(now: Time): Range | undefined {
    const { squares } = this.stateAt(now);
    if (!this.interval.scan) {
      const { start, settling } = this.present;
      return this.rangeOf(squares, settling, now - start, Infinity);
    }
    if (!this.cycle) return undefined;
    const { slots, afterglow } = this.cycle;
    const [lowest, highest] = (this.ripple ??= this.rippleOf(this.cycle));
    const left = this.decay(now - slots[0].start);
    return [
      lowest.map((square, n) => square + Math.min(0, afterglow[n] * left)),
      highest.map((square, n) => square + Math.max(0, afterglow[n] * left)),
    ];
  }

  private get present(): Slot {
    return this.recent[this.recent.length - 1];
  }

  private decay(time: Duration): number {
    return Math.exp(-time / this.physics.responseTime);
  }

  private nextTick({ firstTick, period }: Scan): Time {
    return firstTick + (this.ticks + 1) * period;
  }

  private begin(start: Time, { volts, squares }: State): Slot {
    const { sources, scan } = this.interval;
    const drives = drivesAt(sources, (scan?.firstCount ?? 0) + this.ticks);
    return { start, squares, settling: new Settling(this.physics, drives, volts) };
  }

  private within({ settling, squares }: Slot, elapsed: Duration): State {
    const rate = 1 / this.physics.responseTime;
    const left = this.decay(elapsed);
    const after = settling.squaresOver(elapsed, rate);
    for (let n = 0; n < after.length; n++) after[n] = squares[n] * left + after[n] * rate;
    return { volts: settling.voltsAfter(elapsed), squares: after };
  }

  private step(scan: Scan): void {
    const { recent, present } = this;
    const end = this.nextTick(scan);
    const state = this.within(present, Math.max(0, end - present.start));
    const same = (volts: number, n: number) => Math.abs(volts - recent[0].settling.initial[n]) < SAME_VOLTS;
    // The first slot is only part of one, so it cannot belong to the cycle.
    if (++this.ticks > scan.steps && (state.volts.every(same) || this.ticks > MOST_SLOTS)) {
      this.cycle = this.closeCycle(scan.period, state);
    } else if (recent.push(this.begin(end, state)) > scan.steps) recent.shift();
  }

  /** Each cycle shrinks the afterglow by the same factor, so the change over one cycle tells its size. */
  private closeCycle(period: Duration, end: State): Cycle {
    const { recent } = this;
    const faded = 1 - this.decay(period * recent.length);
    const afterglow = recent[0].squares.map((square, n) => (square - end.squares[n]) / faded);
    const slots = recent.map((slot, k) => {
      const left = this.decay(k * period);
      return { ...slot, squares: slot.squares.map((square, n) => square - afterglow[n] * left) };
    });
    return { period, slots, afterglow };
  }

  private rippleOf({ slots, period }: Cycle): Range {
    return slots
      .map(({ squares, settling }) => this.rangeOf(squares, settling, 0, period))
      .reduce(([lowest, highest], [low, high]) => [
        lowest.map((square, n) => Math.min(square, low[n])),
        highest.map((square, n) => Math.max(square, high[n])),
      ]);
  }

  /** Without the load a square heads straight for its final value. The load can move it only so far from that. */
  private rangeOf(squares: readonly number[], settling: Settling, from: Duration, length: Duration): Range {
    const left = this.decay(length);
    const ends = settling.final.map((volts, n) => volts * volts * (1 - left) + squares[n] * left);
    const strays = settling.strayAfter(from).map((area) => area / this.physics.responseTime);
    return [
      squares.map((square, n) => Math.min(square, ends[n]) - strays[n]),
      squares.map((square, n) => Math.max(square, ends[n]) + strays[n]),
    ];
  }
}
