import type { Time } from '../../kernel/time';
import type { Curve } from './curve';
import type { Junction } from './elements';
import { sameVector } from './matrix';
import type { Solution } from './solution';

export const MOST_STATES = 1024;
const MOST_SUCCESSORS = 8;

export interface RestingState {
  readonly solution: Solution;
  /** Of each node, as its pins see it. */
  readonly voltages: readonly Curve[];
  /** Those of the diodes that conduct. */
  readonly currents: readonly { readonly diode: Junction; readonly amperes: number }[];
  readonly conditions: readonly number[];
  readonly segments: readonly number[];
  /** Where the island has gone from here, the latest first. */
  readonly successors: RestingState[];
}

/**
 * Remembers the solutions of an island of resistors and diodes, and which has followed which. On its very knee a diode
 * keeps the segment that it had, so the conditions alone do not decide a solution.
 */
export class RestingStates {
  private readonly kept = new Map<number, RestingState>();
  private made = 0;
  private present: RestingState | undefined = undefined;

  constructor(
    /** What the drivers, rails and resistors are set to. The solver keeps this up to date. */
    private readonly conditions: readonly number[],
    private readonly diodes: readonly Junction[],
  ) {}

  /** What these conditions have led to from the present state before. */
  findSuccessor(): RestingState | undefined {
    const { present, conditions } = this;
    if (present === undefined) return undefined;
    const { successors } = present;
    for (let i = 0; i < successors.length; i++) {
      if (sameVector(successors[i].conditions, conditions)) return successors[i];
    }
    return undefined;
  }

  /** The diodes count the charge of the present state, and take their segments in the next. */
  enter(state: RestingState, now: Time): void {
    const { diodes } = this;
    const { solution, currents } = this.present as RestingState;
    for (let k = 0; k < currents.length; k++)
      currents[k].diode.pass(currents[k].amperes, now - solution.span.start);
    state.solution.span.start = now;
    for (let k = 0; k < diodes.length; k++) diodes[k].segment = state.segments[k];
    this.present = state;
  }

  /** Notes a solution that has just been worked out. Gives the equal one that it has already, if there is one. */
  remember(solution: Solution): Solution {
    if (this.made === MOST_STATES) {
      this.kept.clear();
      this.made = 0;
      this.present = undefined;
    }
    const state = this.stateOf(solution);
    const successors = this.present?.successors;
    if (successors && successors.unshift(state) > MOST_SUCCESSORS) successors.pop();
    this.present = state;
    return state.solution;
  }

  private stateOf(solution: Solution): RestingState {
    const { conditions, diodes } = this;
    let key = 0;
    for (let i = 0; i < conditions.length; i++) key += conditions[i] / (i + Math.PI);
    for (let k = 0; k < diodes.length; k++) key += diodes[k].segment / (k + Math.E);
    const known = this.kept.get(key);
    if (known?.solution.topology === solution.topology && sameVector(known.conditions, conditions))
      return known;
    const segments = diodes.map(({ segment }) => segment);
    const voltages = solution.topology.floating.map((_, node) => solution.shown(node));
    const currents = diodes
      .filter(({ segment }) => segment !== 0)
      .map((diode) => ({ diode, amperes: solution.current(diode.link).initial }));
    const state = { solution, voltages, currents, conditions: conditions.slice(), segments, successors: [] };
    this.kept.set(key, state);
    this.made++;
    return state;
  }
}
