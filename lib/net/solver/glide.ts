import type { Kernel } from '../../kernel/kernel';
import type { Time } from '../../kernel/time';
import { Span } from './curve';
import type { Island } from './island';
import type { Solver } from './solver';
import type { Swing, Transition } from './transition';

/** What it costs to end a glide or to meet new drives, counted in changes that gliding has made cheaper. */
const SETBACK = 4;
const MOST_CREDIT = 32;
/** What has kept an island from gliding will most likely go on, so it does not try again for this many changes. */
const CHANGES_OFF = 128;

/**
 * Takes an island of resistors and capacitors from one set of drives to the next by arithmetic alone. Each change is
 * still an event that its inputs sense, but there are no curves until something needs them and so ends the glide.
 */
export class Glide {
  /** Undefined unless it is under way. */
  private transition: Transition | undefined = undefined;
  /** The time of the last change, and the capacitors' voltages then. */
  private start: Time = 0;
  private states: number[] = [];
  private credit = MOST_CREDIT;

  constructor(
    private readonly island: Island,
    private readonly solver: Solver,
    private readonly kernel: Kernel,
  ) {}

  /** Whether each voltage is a single exponential. */
  get monotonic(): boolean {
    return (this.transition as Transition).monotonic;
  }

  /** To be asked once for each change. */
  isWorthTrying(): boolean {
    if (this.credit < MOST_CREDIT) this.credit++;
    return this.credit > 0;
  }

  /** Sets out under the solver's new drives, if it can. The nodes must have been brought up to now. */
  turn(): boolean {
    const { solver, transition } = this;
    const { now } = this.kernel;
    const next = solver.knownTransition() ?? this.learn();
    if (next === undefined) return false;
    if (transition === undefined) {
      this.states = solver.stateAt(now);
      for (const node of this.island.nodes) node.beginGlide(this);
    } else transition.lasting(now - this.start).finish(this.states, 0);
    next.start(this.states, 0);
    this.transition = next;
    this.start = now;
    solver.outdated = false;
    return true;
  }

  /** What a node does from the last change until a time. The result lasts until the next call. */
  follow(node: number, until: Time): Readonly<Swing> {
    return (this.transition as Transition).lasting(until - this.start).follow(node);
  }

  /** The same, if no change ever comes. The result holds until one does. */
  outlook(node: number): Readonly<Swing> {
    return (this.transition as Transition).outlook(node);
  }

  /** Gives the island and its nodes the solution that they would have had since the last change. */
  end(): void {
    const { transition, island } = this;
    if (transition === undefined) return;
    this.transition = undefined;
    const solution = transition.solution(this.states, 0, new Span(this.start, 0));
    island.adopt(solution);
    island.nodes.forEach((node, index) => node.endGlide(solution.shown(index)));
    this.setBack();
  }

  private learn(): Transition | undefined {
    this.setBack();
    return this.solver.transition();
  }

  private setBack(): void {
    this.credit -= SETBACK;
    if (this.credit < 0) this.credit = -CHANGES_OFF;
  }
}
