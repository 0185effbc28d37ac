import { END_OF_TIME, type Time } from '../../kernel/time';
import { Complex } from './complex';
import { ROUNDING, zeroVector } from './matrix';
import { Shape } from './shape';

/** A term smaller than this is over. */
const NEGLIGIBLE = 1e-13;
/** Far more than rounding can add to a voltage. */
export const BAND_MARGIN = 1e-6;

/** To the picovolt, so that half of 5 V is 2.5 V and not a rounding error to one side of a threshold. */
export const tidy = (volts: number): number => Math.round(volts * 1e12) / 1e12 + 0;

/** The time for which some curves hold. A device can change its segment between two nanoseconds. */
export class Span {
  /** In nanoseconds from its beginning. Its island sets this before anything else sees the curves. */
  length = Infinity;

  constructor(
    /** The first whole nanosecond in it. A solution that comes again takes a new one. */
    public start: Time,
    /** How long before that it began. */
    readonly lead: number,
  ) {}

  /** The first whole nanosecond at or past its end. */
  get end(): Time {
    if (this.length === Infinity) return END_OF_TIME;
    return Math.min(this.start + Math.ceil(this.length - this.lead), END_OF_TIME);
  }

  elapsedAt(time: Time): number {
    return Math.min(time - this.start + this.lead, this.length);
  }
}

const ALWAYS = new Span(0, 0);
const NO_SHAPES: readonly Shape[] = [];
const NO_SIZES = zeroVector(0);

/** A voltage or a current: its initial value plus the real parts of some shapes. Reading it changes nothing. */
export class Curve {
  readonly moves: boolean;
  private settling = -1;
  private readonly tidyInitial: number;

  constructor(
    readonly initial: number,
    readonly span = ALWAYS,
    readonly shapes: readonly Shape[] = NO_SHAPES,
    /** The real and the imaginary part of each shape's factor. */
    readonly sizes: readonly number[] = NO_SIZES,
  ) {
    this.moves = shapes.length > 0;
    this.tidyInitial = tidy(initial);
  }

  /** From here on it keeps its value, or another curve takes over. */
  get end(): Time {
    if (!this.moves) return this.span.start;
    if (this.settling < 0) {
      let length = 0;
      for (let k = 0; k < this.shapes.length; k++) {
        const { rate, power } = this.shapes[k];
        const size = this.sizeOf(k);
        if (size === 0) continue;
        const lives = power > 0 ? 50 + 4 * power : Math.log(size / NEGLIGIBLE);
        length = Math.max(length, rate.re < 0 ? lives / -rate.re : Infinity);
      }
      this.settling = Math.min(this.span.start + Math.ceil(length), this.span.end);
    }
    return this.settling;
  }

  /** Where it is heading, or what it swings about. One that runs away has only its initial value to give. */
  get final(): number {
    let final = this.initial;
    for (let k = 0; k < this.shapes.length; k++) {
      const { rate, power } = this.shapes[k];
      if (this.sizeOf(k) > 0 && (rate.re > 0 || (rate.re === 0 && power > 0))) return this.initial;
      if (power === 0) final -= this.sizes[2 * k];
    }
    return final;
  }

  /** Whether its only shape is a plain exponential. */
  get monotonic(): boolean {
    return this.shapes.length === 1 && this.shapes[0].plain;
  }

  /** Whether all but one exponential is too small to matter. */
  get simple(): boolean {
    if (this.monotonic) return true;
    let terms = 0;
    for (let k = 0; k < this.shapes.length; k++) {
      const { plain } = this.shapes[k];
      if (this.sizeOf(k) > (plain ? NEGLIGIBLE : 0)) terms += plain ? 1 : 2;
    }
    return terms < 2;
  }

  /** The sum of the amplitudes of its oscillations, each times its rate to some power. */
  swing(order = 0): number {
    return this.shapes.reduce(
      (sum, { rate, power, speed }, k) =>
        sum + (rate.im !== 0 && power === 0 ? this.sizeOf(k) * speed ** order : 0),
      0,
    );
  }

  at(time: Time): number {
    return this.moves ? this.after(this.span.elapsedAt(time)) : this.initial;
  }

  tidyAt(time: Time): number {
    return this.moves ? tidy(this.at(time)) : this.tidyInitial;
  }

  /** Whether it is made of plain decays that could not together take it out of a band. */
  decaysWithin(floor: number, ceiling: number): boolean {
    const { shapes, sizes } = this;
    let lowest = this.initial - BAND_MARGIN;
    let highest = this.initial + BAND_MARGIN;
    for (let k = 0; k < shapes.length; k++) {
      if (!shapes[k].plain || shapes[k].rate.re > 0) return false;
      if (sizes[2 * k] > 0) lowest -= sizes[2 * k];
      else highest -= sizes[2 * k];
    }
    return lowest >= floor && highest <= ceiling;
  }

  after(elapsed: number): number {
    const { shapes, sizes, initial } = this;
    let sum = 0;
    for (let k = 0; k < shapes.length; k++) {
      const { re, im } = shapes[k].at(elapsed);
      sum += sizes[2 * k] * re - sizes[2 * k + 1] * im;
    }
    return Math.abs(initial + sum) < ROUNDING * Math.abs(initial) ? 0 : initial + sum;
  }

  /** Per nanosecond. */
  slopeAfter(elapsed: number): number {
    const { shapes, sizes } = this;
    let sum = 0;
    for (let k = 0; k < shapes.length; k++) {
      const { slopeRe, slopeIm } = shapes[k].at(elapsed);
      sum += sizes[2 * k] * slopeRe - sizes[2 * k + 1] * slopeIm;
    }
    return sum;
  }

  /** Its integral from the beginning, over seconds. */
  areaAfter(elapsed: number): number {
    const { shapes, sizes } = this;
    let sum = this.initial * elapsed;
    for (let k = 0; k < shapes.length; k++) {
      if (this.sizeOf(k) === 0) continue;
      const { re, im } = shapes[k].area(elapsed);
      sum += sizes[2 * k] * re - sizes[2 * k + 1] * im;
    }
    return sum * 1e-9;
  }

  sizeOf(k: number): number {
    const re = this.sizes[2 * k];
    const im = this.sizes[2 * k + 1];
    return im === 0 ? Math.abs(re) : Math.sqrt(re * re + im * im);
  }
}

export const FLOATING = new Curve(NaN);

/**
 * The step of a fixed grid that a curve is on, which is the same for every listener. The grid is coarser by powers
 * of ten beyond 10,000 steps, and for oscillations of over 1,000 steps, so that tracing the mains stays affordable.
 */
export function stepOn(curve: Curve, time: Time, finest: number) {
  const swing = curve.swing();
  const coarseness = (value: number) => {
    const excess = Math.max(Math.abs(value) / 10_000, swing / 1000) / finest;
    return excess > 1 ? 10 ** Math.ceil(Math.log10(excess)) : 1;
  };
  const rounded = (value: number, factor = coarseness(value)) =>
    Math.round(tidy(value) / (finest * factor)) * factor;
  const present = curve.at(time);
  const step = rounded(present);
  const half = coarseness(present) / 2;
  return {
    onStep: (value: number) => rounded(value) === step,
    edges: [(step - half) * finest, (step + half) * finest],
  };
}

/** The sum of some curves, each times its gain, for as long as all of them hold. */
export function sumOfCurves(curves: readonly Curve[], gains: readonly number[]): Curve {
  if (curves.length === 1 && gains[0] === 1) return curves[0];
  const moving = curves.find(({ shapes }) => shapes.length > 0);
  if (curves.some(({ shapes, span }) => shapes.length > 0 && span !== moving?.span))
    return sumAcrossSpans(curves, gains);
  const total = zeroVector(moving?.sizes.length ?? 0);
  let initial = 0;
  for (let n = 0; n < curves.length; n++) {
    const { sizes } = curves[n];
    initial += gains[n] * curves[n].initial;
    for (let k = 0; k < sizes.length; k++) total[k] += gains[n] * sizes[k];
  }
  return new Curve(initial, moving?.span, moving?.shapes, total);
}

/** Curves of different islands are first rewritten to begin together. */
function sumAcrossSpans(curves: readonly Curve[], gains: readonly number[]): Curve {
  const span = new Span(Math.max(...curves.map((curve) => curve.span.start)), 0);
  const shapes: Shape[] = [];
  const sizes = zeroVector(0);
  const add = ({ rate, pace }: Shape, power: number, size: Complex) => {
    if (power === 0 && rate.size === 0) return;
    let k = shapes.findIndex(
      (other) => other.rate.minus(rate).size === 0 && other.power === power && other.pace === pace,
    );
    if (k < 0) k = shapes.push(new Shape(rate, power, pace)) - 1;
    sizes[2 * k] = (sizes[2 * k] ?? 0) + size.re;
    sizes[2 * k + 1] = (sizes[2 * k + 1] ?? 0) + size.im;
  };
  let initial = 0;
  curves.forEach((curve, n) => {
    const shift = curve.span.elapsedAt(span.start);
    initial += gains[n] * curve.after(shift);
    span.length = Math.min(span.length, curve.span.length - shift);
    curve.shapes.forEach((shape, k) => {
      const { re, im } = shape.rate.scaled(shift);
      const moved = new Complex(Math.cos(im), Math.sin(im)).scaled(gains[n] * Math.exp(re));
      let size = new Complex(curve.sizes[2 * k], curve.sizes[2 * k + 1]).times(moved);
      for (let power = shape.power; power >= 0 && size.size > 0; power--) {
        add(shape, power, size);
        size = size.scaled((shape.pace * shift * power) / (shape.power - power + 1));
      }
    });
  });
  return new Curve(initial, span, shapes, sizes);
}
