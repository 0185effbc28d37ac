import { dot } from './complex';
import { BAND_MARGIN, type Span } from './curve';
import type { Form } from './equations';
import { cleanSum, zeroVector } from './matrix';
import { NOTHING_MOVES, Solution } from './solution';
import type { Topology } from './topology';

/** A voltage as a function of the inputs, and its share in each mode that decays. */
interface Output {
  readonly form: Form;
  readonly shares: readonly number[];
  readonly outlook: Swing;
}

/** What a voltage does from one edge to the next. */
export class Swing {
  initial = NaN;
  final = NaN;
  /** Bounds, which are exact if there is only one mode. */
  lowest = NaN;
  highest = NaN;

  decaysWithin(floor: number, ceiling: number): boolean {
    return this.lowest - BAND_MARGIN >= floor && this.highest + BAND_MARGIN <= ceiling;
  }
}

/**
 * How an island of resistors and capacitors moves under one set of drives, from any state. It rounds exactly as a
 * `Solution` and its curves do, but allocates nothing.
 */
export class Transition {
  private readonly nodes: readonly Output[];
  private readonly capacitors: readonly Output[];
  /** Where each capacitor's voltage lies among the inputs. */
  private readonly slots: readonly number[];
  /** The inputs at the start, once charge has been shared out. */
  private present: readonly number[];
  private readonly distances: number[];
  /** For each mode: its factor, its shape's value at the end, and how far that can lie from its chord. */
  private readonly factors: number[];
  private readonly changes: number[];
  private readonly sags: number[];
  private duration = NaN;
  private readonly swing = new Swing();

  constructor(
    private readonly topology: Topology,
    private readonly inputs: number[],
    capacitorLinks: readonly number[],
  ) {
    const { layout, decay, settled } = topology;
    const outputOf = (index: number): Output => {
      const output = topology.output(index);
      const shares = topology.sharesOf(output);
      return {
        form: output.form,
        shares: decay.motions.map(({ first }) => shares[2 * first]),
        outlook: new Swing(),
      };
    };
    this.nodes = topology.floating.map((_, node) => outputOf(node));
    this.capacitors = capacitorLinks.map((link) => outputOf(topology.acrossIndex(link)));
    this.slots = capacitorLinks.map((link) => layout.slots[link]);
    this.present = inputs;
    this.distances = zeroVector(settled.length);
    this.factors = zeroVector(decay.motions.length);
    this.changes = zeroVector(decay.motions.length);
    this.sags = zeroVector(decay.motions.length);
  }

  get monotonic(): boolean {
    return this.factors.length < 2;
  }

  /** Sets out from the capacitors' voltages, which begin at `first` in a list. */
  start(states: readonly number[], first: number): void {
    const { topology, distances, factors } = this;
    const { motions } = topology.decay;
    this.present = topology.network.consistent(this.load(states, first));
    topology.findDistances(this.present, distances);
    for (let k = 0; k < motions.length; k++) factors[k] = dot(motions[k].mode.left[0], distances).re;
  }

  /** Puts the end so many nanoseconds after the start. */
  lasting(duration: number): this {
    if (duration === this.duration) return this;
    const { motions } = this.topology.decay;
    this.duration = duration;
    for (let k = 0; k < motions.length; k++) {
      const shape = motions[k].shapes[0];
      const bend = shape.speed * duration;
      this.changes[k] = shape.at(duration).re;
      this.sags[k] = motions.length === 1 ? 0 : Math.min((bend * bend) / 8, -this.changes[k]);
    }
    return this;
  }

  /** The result lasts until the next call. */
  follow(node: number): Readonly<Swing> {
    return this.measure(this.nodes[node]);
  }

  /** The same, if it lasts for ever. The result holds until the next start. */
  outlook(node: number): Readonly<Swing> {
    const { factors } = this;
    const { form, shares, outlook: swing } = this.nodes[node];
    const initial = form.at(this.present);
    let fall = 0;
    let rise = 0;
    for (let k = 0; k < shares.length; k++) {
      const size = shares[k] * factors[k];
      if (size > 0) fall += size;
      else rise -= size;
    }
    swing.initial = initial;
    swing.final = initial + rise - fall;
    swing.lowest = initial - fall;
    swing.highest = initial + rise;
    return swing;
  }

  /** Puts the capacitors' voltages at the end into a list. */
  finish(states: number[], first: number): void {
    const { capacitors } = this;
    for (let k = 0; k < capacitors.length; k++) states[first + k] = this.measure(capacitors[k]).final;
  }

  solution(states: readonly number[], first: number, span: Span): Solution {
    return new Solution(span, this.topology, this.load(states, first), NOTHING_MOVES, true);
  }

  private load(states: readonly number[], first: number): number[] {
    const { inputs, slots } = this;
    for (let k = 0; k < slots.length; k++) inputs[slots[k]] = states[first + k];
    return inputs;
  }

  /** Each term is monotonic, which gives one bound, and stays near its chord, which gives another. */
  private measure({ form, shares }: Output): Swing {
    const { factors, changes, sags, swing } = this;
    const initial = form.at(this.present);
    let change = 0;
    let fall = 0;
    let sag = 0;
    for (let k = 0; k < shares.length; k++) {
      const size = shares[k] * factors[k];
      const term = size * changes[k];
      change += term;
      if (term < 0) fall += term;
      sag += Math.abs(size) * sags[k];
    }
    swing.initial = initial;
    swing.final = cleanSum(initial, change);
    swing.lowest = initial + Math.max(fall, (change < 0 ? change : 0) - sag);
    swing.highest = initial + Math.min(change - fall, (change > 0 ? change : 0) + sag);
    return swing;
  }
}
