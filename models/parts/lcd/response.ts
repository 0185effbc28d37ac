import type { Duration, Time } from 'pinwave';
import { chargingLoss, loadedRms, voltsAcross, type Crossing } from './load';
import { drivesAt, type Stretch } from './stretch';

export interface Physics {
  readonly cells: readonly Crossing[];
  readonly cellFarads: number;
  readonly responseTime: Duration;
}

/**
 * What the liquid crystal has felt, through a low-pass with its response time: the square of each cell's unloaded
 * voltage, and then for each cell the loss to charging. Both are linear in the drive, so they have a closed form.
 */
type State = readonly number[];

const between = (from: State, to: State, left: number): State =>
  to.map((end, i) => end + (from[i] - end) * left);

/** The cells during one stretch: a state that repeats with the drive, plus a difference that dies away. */
export class Response {
  /** For each step of the drive: the cells' volts, the state that they lead to, and the state as the step begins. */
  private readonly volts: number[][];
  private readonly targets: State[];
  private readonly orbit: State[];
  private readonly difference: State;
  private extremes: { lowest: State; highest: State } | undefined = undefined;

  /** Without a response before it, it starts from clear cells. */
  constructor(
    private readonly physics: Physics,
    readonly stretch: Stretch,
    before?: Response,
  ) {
    const { start, sources, rhythm, countBefore } = stretch;
    const drives = Array.from({ length: rhythm?.steps ?? 1 }, (_, step) => drivesAt(sources, step));
    this.volts = drives.map((lines) => voltsAcross(physics.cells, lines));
    const zeros = physics.cells.map(() => 0);
    this.targets = this.volts.map((cells) => cells.map((volts) => volts * volts).concat(zeros));
    const jump = (step: number, from: readonly number[]) => {
      const losses = chargingLoss(physics.cells, physics.cellFarads, drives[step], from, this.volts[step]);
      return zeros.concat(losses.map((loss) => loss / physics.responseTime));
    };
    this.orbit = rhythm
      ? this.findOrbit(drives.map((_, step) => jump(step, this.volts.at(step - 1) ?? zeros)))
      : this.targets;

    const count = rhythm?.firstCount ?? 0;
    const carried = before?.stateAt(start, countBefore);
    const entry = jump(count % drives.length, before?.volts[countBefore % before.volts.length] ?? zeros);
    this.difference = this.orbitAt(start, count).map((value, i) => (carried?.[i] ?? 0) + entry[i] - value);
  }

  /** The RMS that each cell has felt, ripple included. */
  rms(now: Time): number[] {
    const state = this.stateAt(now, this.stretch.rhythm?.clock.count ?? 0);
    return this.rmsOf(state, state);
  }

  /** The RMS over a whole cycle of the drive, if it has one. */
  cycleRms(): number[] | undefined {
    if (!this.stretch.rhythm) return undefined;
    const { orbit, targets } = this;
    const slots = this.stretch.rhythm.period / this.physics.responseTime;
    const means = orbit.map((state, step) => between(state, targets[step], -Math.expm1(-slots) / slots));
    const mean = means[0].map((_, i) => means.reduce((sum, state) => sum + state[i], 0) / means.length);
    return this.rmsOf(mean, mean);
  }

  /** What each cell's RMS stays between from now on. */
  bounds(now: Time): [lowest: number[], highest: number[]] {
    const { lowest, highest } = (this.extremes ??= this.findExtremes());
    const left = this.decay(now - this.stretch.start);
    const low = lowest.map((value, i) => value + Math.min(0, this.difference[i] * left));
    const high = highest.map((value, i) => value + Math.max(0, this.difference[i] * left));
    return [this.rmsOf(low, high), this.rmsOf(high, low)];
  }

  private rmsOf(squares: State, losses: State): number[] {
    const { cells } = this.physics;
    return cells.map((_, n) => loadedRms(squares[n], losses[cells.length + n]));
  }

  private decay(time: Duration): number {
    return Math.exp(-time / this.physics.responseTime);
  }

  private get decayOfStep(): number {
    return this.decay(this.stretch.rhythm?.period ?? 0);
  }

  private stateAt(time: Time, count: number): State {
    const left = this.decay(time - this.stretch.start);
    return this.orbitAt(time, count).map((value, i) => value + this.difference[i] * left);
  }

  private orbitAt(time: Time, count: number): State {
    const { rhythm } = this.stretch;
    if (!rhythm) return this.orbit[0];
    const step = count % rhythm.steps;
    const elapsed = time - rhythm.firstTick - (count - rhythm.firstCount) * rhythm.period;
    return between(this.orbit[step], this.targets[step], this.decay(elapsed));
  }

  /** One cycle from nothing gives the first term of a geometric series, whose sum is where every cycle starts. */
  private findOrbit(jumps: readonly State[]): State[] {
    const { targets, decayOfStep } = this;
    const next = (state: State, step: number): State => {
      const [target, jump] = [targets[step], jumps[(step + 1) % jumps.length]];
      return target.map((end, i) => end + (state[i] - end) * decayOfStep + jump[i]);
    };
    const nothing: State = targets[0].map(() => 0);
    const cycle = targets.reduce((state, _, step) => next(state, step), nothing);
    const forgotten = 1 - decayOfStep ** targets.length;
    const orbit: State[] = [cycle.map((value) => value / forgotten)];
    while (orbit.length < targets.length) orbit.push(next(orbit[orbit.length - 1], orbit.length - 1));
    return orbit;
  }

  private findExtremes(): { lowest: State; highest: State } {
    const ends = this.orbit.map((state, step) => between(state, this.targets[step], this.decayOfStep));
    const over = (pick: (a: number, b: number) => number) =>
      [...this.orbit, ...ends].reduce((best, state) => best.map((value, i) => pick(value, state[i])));
    return { lowest: over(Math.min), highest: over(Math.max) };
  }
}
