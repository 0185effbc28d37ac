import { END_OF_TIME } from '../../kernel/time';
import { Complex, dot, sumOf, ZERO } from './complex';
import { zeroVector } from './matrix';
import type { Mode } from './modes';
import { Shape } from './shape';
import { SLOW_RATE } from './time-scales';

/** What a moving source does to the states' slopes: the real part of `re + i im` times its shape. */
export interface Push {
  readonly shape: Shape;
  readonly re: readonly number[];
  readonly im: readonly number[];
}

/** How far the coordinates of all modes have moved since a change, as a list of terms. */
export class Displacement {
  /** How long the terms hold. */
  horizon = Infinity;

  constructor(
    /** Those of the moving sources come first. */
    readonly shapes: Shape[] = [],
    /** For each term its coordinate, its shape, and -1 if it has the conjugate of that shape, or else 1. */
    private readonly places: number[] = [],
    private readonly factors = zeroVector(0),
  ) {}

  add(coordinate: number, shape: number, { re, im }: Complex, turn = 1): void {
    if (re === 0 && im === 0) return;
    this.places.push(coordinate, shape, turn);
    this.factors.push(re, im);
  }

  /** The factor of each shape in an output that has these shares in the coordinates. */
  sizesFor(shares: readonly number[]): number[] {
    const { places, factors } = this;
    const sizes = zeroVector(2 * this.shapes.length);
    for (let p = 0, f = 0; p < places.length; p += 3, f += 2) {
      const re = shares[2 * places[p]];
      const im = shares[2 * places[p] + 1];
      sizes[2 * places[p + 1]] += re * factors[f] - im * factors[f + 1];
      sizes[2 * places[p + 1] + 1] += places[p + 2] * (re * factors[f + 1] + im * factors[f]);
    }
    return sizes;
  }
}

/** How the modes of a passive island come to rest. From one change to the next, only the factors differ. */
export class Decay {
  /** Those that move at all. */
  readonly motions: readonly Motion[];
  private readonly shapes: Shape[];
  private readonly places: number[];

  constructor(motions: readonly Motion[]) {
    this.motions = motions.filter(({ shapes }) => shapes[0].speed > 0);
    this.shapes = this.motions.map(({ shapes }) => shapes[0]);
    this.places = this.motions.flatMap(({ first }, shape) => [first, shape, 1]);
  }

  /** For states that are this far from where they settle. */
  from(distances: readonly number[]): Displacement {
    const { motions } = this;
    const factors = zeroVector(2 * motions.length);
    for (let k = 0; k < motions.length; k++) {
      const { re, im } = dot(motions[k].mode.left[0], distances);
      factors[2 * k] = re;
      factors[2 * k + 1] = im;
    }
    return new Displacement(this.shapes, this.places, factors);
  }
}

/** A source this close to a mode's rate is in resonance with it. */
const RESONANCE = 1e-5;
/** Nothing rests on an unstable point: noise of this many volts or amperes starts it off. */
const NOISE = 1e-9;
/** A growing mode is solved again after this many time constants, long before it could overflow. */
const MOST_GROWTH = 30;
/** A series of this many more terms is exact to rounding for a quarter of its spread's time constant. */
const EXTRA_TERMS = 10;

type Vector = readonly Complex[];
/** A push on the coordinates of `size * t^power * exp(rate t)`. */
interface Forcing {
  readonly rate: Complex;
  readonly power: number;
  readonly size: Vector;
}

/** Works out how one mode moves from a change on. */
export class Motion {
  /** `exp(rate t) - 1`, and then the powers that have been needed. */
  readonly shapes: Shape[];
  /** How far its own rates lie from their mean. */
  private readonly spread: number;
  private readonly grows: boolean;

  constructor(
    readonly mode: Mode,
    /** The index of its first coordinate. */
    readonly first: number,
  ) {
    const { rate, coupling } = mode;
    this.shapes = [new Shape(rate)];
    this.spread = Math.max(...coupling.map((row, i) => row[i].size));
    this.grows = rate.re > 1e-3 * SLOW_RATE;
  }

  /** For states that set out with these slopes. */
  respond(slopes: readonly number[], pushes: readonly Push[], into: Displacement): void {
    const { mode, first } = this;
    const { rate, left } = mode;
    const { speed } = this.shapes[0];
    if (left.length === 1 && pushes.length === 0 && speed > 0 && !this.grows) {
      // The commonest case by far, without the lists that the others need.
      into.add(first, into.shapes.push(this.shapes[0]) - 1, dot(left[0], slopes).over(rate));
      return;
    }
    const slow = speed < SLOW_RATE;
    // A steady push is left once each sine's shape has been given its 1 back.
    const steady = left.map((row) => dot(row, slopes));
    const free = left.map(() => ZERO);
    const resonant: Forcing[] = [];
    let ramped = false;

    for (let index = 0; index < pushes.length; index++) {
      const { shape, re, im } = pushes[index];
      if (shape.power > 0) {
        const size = left.map((row) => dot(row, re));
        if (size.every((each) => each === ZERO)) continue;
        ramped = true;
        if (slow) resonant.push({ rate: ZERO, power: 1, size });
        else {
          this.solve(ZERO, size).forEach((forced, i) => {
            into.add(first + i, index, forced);
            steady[i] = steady[i].minus(forced);
          });
        }
        continue;
      }
      // A real mode can take the real part at the end; a complex one needs both halves of the sine.
      for (let turn = 1; turn >= (rate.im === 0 ? 1 : -1); turn -= 2) {
        const pace = turn === 1 ? shape.rate : shape.rate.conjugate;
        const size = left.map((row) => {
          const [real, imaginary] = [dot(row, re), dot(row, im)];
          const whole = new Complex(real.re - turn * imaginary.im, real.im + turn * imaginary.re);
          return rate.im === 0 ? whole : whole.scaled(0.5);
        });
        for (let i = 0; i < size.length; i++) steady[i] = steady[i].minus(size[i]);
        if (pace.minus(rate).size <= RESONANCE * speed + 2 * this.spread) {
          resonant.push({ rate: pace, power: 0, size });
          continue;
        }
        const forced = this.solve(pace, size);
        for (let i = 0; i < forced.length; i++) {
          into.add(first + i, index, forced[i], turn);
          free[i] = free[i].minus(forced[i]);
        }
      }
    }

    if (speed <= 2 * this.spread || (slow && (ramped || left.length > 1))) {
      resonant.push({ rate: ZERO, power: 0, size: steady });
    } else {
      const forced = this.solve(ZERO, steady);
      for (let i = 0; i < forced.length; i++) free[i] = free[i].minus(forced[i]);
    }
    if (this.grows) this.startOff(free, into);
    if (speed > 0) {
      const index = into.shapes.push(this.shapes[0]) - 1;
      for (let i = 0; i < free.length; i++) into.add(first + i, index, free[i]);
    }
    if (left.length > 1 || resonant.length > 0) this.addPowers(free, resonant, into);
  }

  /** The coordinates that a push of `size * exp(pace t)` keeps up. */
  private solve(pace: Complex, size: Vector): Complex[] {
    const { rate, coupling } = this.mode;
    const distance = pace.minus(rate);
    if (size.length === 1) return [size[0].over(distance)];
    const result = size.slice();
    for (let i = size.length - 1; i >= 0; i--) {
      const coupled = sumOf(i + 1, size.length, (j) => coupling[i][j].times(result[j]));
      result[i] = size[i].plus(coupled).over(distance.minus(coupling[i][i]));
    }
    return result;
  }

  private startOff(free: Complex[], into: Displacement): void {
    const { rate, right } = this.mode;
    into.horizon = Math.min(into.horizon, MOST_GROWTH / rate.re);
    const reach = right[0].reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    if (free.some(({ size }) => size * reach >= NOISE)) return;
    free[0] = free[0].size === 0 ? new Complex(NOISE / reach) : free[0].scaled(NOISE / reach / free[0].size);
  }

  /** Equal rates, resonance and integrators all give a power series in t, times the mode's exponential. */
  private addPowers(free: Vector, resonant: readonly Forcing[], into: Displacement): void {
    const { rate, coupling } = this.mode;
    const pace = Math.max(this.shapes[0].speed, SLOW_RATE);
    const spread = Math.max(this.spread, ...resonant.map((forcing) => forcing.rate.minus(rate).size));
    // A series that decays faster than its rates drift apart holds for ever.
    const ratio = rate.re < 0 ? spread / -rate.re : Infinity;
    const exact = spread * END_OF_TIME < 1e-12;
    const extra = exact ? 0 : ratio < 0.4 ? Math.ceil(-32 / Math.log(ratio)) : EXTRA_TERMS;
    const powers = free.length - 1 + extra + Math.max(0, ...resonant.map(({ power }) => power + 1));

    let term = free;
    let moves = false;
    const weights = resonant.map(() => new Complex(1));
    for (let power = 0; power < powers; power++) {
      const before = term;
      const next = before.map((_, i) => sumOf(i, before.length, (j) => coupling[i][j].times(before[j])));
      resonant.forEach((forcing, n) => {
        if (power < forcing.power) return;
        const weight = weights[n].scaled(pace ** -forcing.power);
        forcing.size.forEach((size, i) => (next[i] = next[i].plus(size.times(weight))));
        weights[n] = weights[n]
          .times(forcing.rate.minus(rate))
          .scaled(1 / (pace * (power - forcing.power + 1)));
      });
      term = next.map((value) => value.scaled(1 / (pace * (power + 1))));
      if (term.every(({ size }) => size === 0)) continue;
      moves = true;
      const index = into.shapes.push((this.shapes[power + 1] ??= new Shape(rate, power + 1, pace))) - 1;
      term.forEach((value, i) => into.add(this.first + i, index, value));
    }
    if (moves && !exact && ratio >= 0.4) into.horizon = Math.min(into.horizon, 0.25 / spread);
  }
}
