import type { Time } from '../../kernel/time';
import { Bounds } from './bounds';
import { FLOATING, type Curve } from './curve';

/** Must describe one interval of values. */
export type Inside = (value: number) => boolean;

/** A search that has cleared this many pieces of a curve stops there, and goes on only if time gets that far. */
const MOST_PIECES = 64;

/** Looks along curves for where they leave an interval, halving only the pieces that their bounds leave in doubt. */
export class Search {
  /** Around the exit that `bracket` has found. They are equal where it has given up. */
  early = NaN;
  late = NaN;
  private curve = FLOATING;
  private inside: Inside = () => true;
  /** Whether it counts in whole nanoseconds of the simulation's time, or in any fraction since the span began. */
  private whole = false;
  private pieces = 0;
  private readonly bounds = new Bounds();

  /** A quick test that may err towards false. */
  surelyStays(curve: Curve, from: Time, to: Time, inside: Inside): boolean {
    const { lowest, highest } = this.bounds.measure(
      curve,
      curve.span.elapsedAt(from),
      curve.span.elapsedAt(to),
    );
    return inside(lowest) && inside(highest);
  }

  /**
   * The first nanosecond after `from` at which a curve is outside; Infinity if it never is. It may give an earlier
   * time instead, from which to look again. Knowing the interval's `edges` only makes it quicker.
   */
  nextExit(curve: Curve, from: Time, inside: Inside, edges: readonly number[], to = curve.end): Time {
    if (from >= to) return Infinity;
    this.begin(curve, inside, true);
    const leaves = curve.monotonic ? !inside(curve.at(to)) && this.found(from, to) : this.forwards(from, to);
    return leaves ? this.narrow(edges) : Infinity;
  }

  /** The last nanosecond between two at which it was outside, given that it is inside at the second. */
  lastOutside(curve: Curve, from: Time, to: Time, inside: Inside): Time | undefined {
    this.begin(curve, inside, true);
    return this.backwards(from, to);
  }

  /** Whether it leaves before `length` has elapsed. If so, it is monotonic from `early` to `late`. */
  bracket(curve: Curve, length: number, inside: Inside): boolean {
    this.begin(curve, inside, false);
    return this.forwards(0, length);
  }

  /** The elapsed time at which the curve has a value within the last bracket, by Newton's method. */
  reach(value: number, early = this.early, late = this.late, resolution = 0): number {
    const { curve } = this;
    if (curve.monotonic) {
      const exact = Math.log1p((value - curve.initial) / curve.sizes[0]) / curve.shapes[0].rate.re;
      if (exact >= early && exact <= late) return exact;
    }
    let time = early;
    let miss = curve.after(time) - value;
    const startsAbove = miss > 0;
    const enough = Number.EPSILON * Math.max(Math.abs(value), Math.abs(curve.initial));
    for (let round = 0; round < 200 && Math.abs(miss) > enough; round++) {
      const step = -miss / curve.slopeAfter(time);
      if (Math.abs(step) < 1e-13 * time + resolution) return Math.min(time + step, late);
      time += step;
      // Newton's method creeps along a steep exponential.
      if (!(time > early && time < late) || round % 8 === 7)
        time = late > 64 * early && early > 0 ? Math.sqrt(early * late) : (early + late) / 2;
      miss = curve.after(time) - value;
      if (miss > 0 === startsAbove) early = time;
      else late = time;
      if (late - early <= 1e-15 * late) break;
    }
    return time;
  }

  /** The nanoseconds from one to another at which a curve is lowest and highest. */
  extremes(curve: Curve, from: Time, to: Time): [lowest: Time, highest: Time] {
    this.begin(curve, this.inside, true);
    const times: [Time, Time] = [from, from];
    let lowest = curve.at(from);
    let highest = lowest;
    // No whole nanosecond need fall on the very crest of a sine.
    const slack = 1e-12 + 1e-9 * curve.swing() + Math.min(curve.swing(2) / 8, 1e-3 * curve.swing());
    const note = (time: Time) => {
      const value = curve.at(time);
      if (value < lowest) [lowest, times[0]] = [value, time];
      if (value > highest) [highest, times[1]] = [value, time];
    };
    const visit = (early: Time, late: Time) => {
      while (late - early > 1) {
        const bounds = this.measure(early, late);
        if (bounds.monotonic || !(bounds.lowest < lowest - slack || bounds.highest > highest + slack)) return;
        const middle = early + Math.floor((late - early) / 2);
        note(middle);
        visit(early, middle);
        early = middle;
      }
    };
    note(to);
    visit(from, to);
    return times;
  }

  private begin(curve: Curve, inside: Inside, whole: boolean): void {
    this.curve = curve;
    this.inside = inside;
    this.whole = whole;
    this.pieces = 0;
  }

  private measure(from: number, to: number): Bounds {
    const { curve, bounds } = this;
    if (!this.whole) return bounds.measure(curve, from, to);
    return bounds.measure(curve, curve.span.elapsedAt(from), curve.span.elapsedAt(to));
  }

  private forwards(from: number, to: number): boolean {
    const { curve, inside, whole } = this;
    for (;;) {
      const { lowest, highest, monotonic, stride } = this.measure(from, to);
      if (inside(lowest) && inside(highest)) break;
      if (monotonic || to - from <= (whole ? 1 : 1e-12 * to + 1e-18)) {
        if (inside(whole ? curve.at(to) : curve.after(to))) break;
        return this.found(from, to);
      }
      if (this.pieces >= MOST_PIECES) return this.found(from, from);
      const step = Math.min((to - from) / 2, stride);
      const middle = from + (whole ? Math.max(1, Math.floor(step)) : Math.max(step, 1e-13 * from));
      if (this.forwards(from, middle)) return true;
      from = middle;
    }
    this.pieces++;
    return false;
  }

  private backwards(from: Time, to: Time): Time | undefined {
    const { curve, inside } = this;
    const { lowest, highest, monotonic } = this.measure(from, to);
    if (inside(lowest) && inside(highest)) return undefined;
    // Any time outside will do on a monotonic piece, since all are on the same side.
    if (monotonic || to - from <= 1) return inside(curve.at(from)) ? undefined : from;
    const middle = from + Math.floor((to - from) / 2);
    return this.backwards(middle, to) ?? this.backwards(from, middle);
  }

  private found(early: number, late: number): true {
    this.early = early;
    this.late = late;
    return true;
  }

  private narrow(edges: readonly number[]): Time {
    const { curve, inside } = this;
    const { span } = curve;
    let { early, late } = this;
    const edge = late - early > 8 ? this.firstEdge(edges, curve.at(early), curve.at(late)) : undefined;
    if (edge !== undefined) {
      const guess =
        span.start +
        Math.ceil(this.reach(edge, span.elapsedAt(early), span.elapsedAt(late), 0.05) - span.lead);
      for (let time = Math.max(guess - 1, early + 1); time <= guess + 1 && time < late; time++) {
        if (inside(curve.at(time))) early = time;
        else late = time;
      }
    }
    while (late - early > 1) {
      const middle = early + Math.floor((late - early) / 2);
      if (inside(curve.at(middle))) early = middle;
      else late = middle;
    }
    return late;
  }

  private firstEdge(edges: readonly number[], from: number, to: number): number | undefined {
    const direction = Math.sign(to - from);
    let first: number | undefined;
    for (const edge of edges) {
      if (direction * (edge - from) <= 0 || direction * ((first ?? to) - edge) <= 0) continue;
      if (!this.inside(edge + direction * 1e-9)) first = edge;
    }
    return first;
  }
}
