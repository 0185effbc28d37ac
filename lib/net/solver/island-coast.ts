import type { Time } from '../../kernel/time';
import { EDGES_REMEMBERED, type Coast, type Drives } from '../coast';
import type { Input } from '../input';
import type { Pulser } from '../pulser';
import type { Edges } from '../pulses';
import type { AnalogNet } from './analog-net';
import { BAND_MARGIN, Span } from './curve';
import type { Island } from './island';
import type { Transition } from './transition';

/** The voltages from `floor` to `ceiling`. */
interface Band {
  readonly floor: number;
  readonly ceiling: number;
}

/** Where a node is at the beginning of one level of the pulses, at its end, and all the while. */
interface Course {
  readonly from: Band;
  readonly to: Band;
  readonly whole: Band;
}

/** Narrows a band to the part that holds a voltage, and has none of the inputs' thresholds in it. */
function betweenThresholds({ floor, ceiling }: Band, inputs: readonly Input[], volts: number): Band {
  for (const { lowVolts, highVolts, switchVolts } of inputs) {
    for (const threshold of [lowVolts, highVolts, switchVolts]) {
      if (threshold <= volts) floor = Math.max(floor, threshold + BAND_MARGIN);
      if (threshold >= volts) ceiling = Math.min(ceiling, threshold - BAND_MARGIN);
    }
  }
  return { floor, ceiling };
}

/** Where a net may go without a listener or a watcher having to hear of it. */
function quietBand({ inputs, volts }: AnalogNet): Band {
  const heard = inputs.filter((input) => input.levelWatched);
  const restless = heard.some((input) => input.needsMargin && input.zoneOf(volts) === 'between');
  const floor = restless ? Infinity : Math.max(...inputs.map((input) => input.floor)) + BAND_MARGIN;
  const ceiling = Math.min(...inputs.map((input) => input.ceiling)) - BAND_MARGIN;
  return betweenThresholds({ floor, ceiling }, heard, volts);
}

function courseOf(quiet: Band, inputs: readonly Input[], initial: number, final: number): Course {
  const [from, to] = [initial, final].map((volts) => betweenThresholds(quiet, inputs, volts));
  return {
    from,
    to,
    whole: { floor: Math.min(from.floor, to.floor), ceiling: Math.max(from.ceiling, to.ceiling) },
  };
}

const holds = ({ floor, ceiling }: Band, volts: number) => volts >= floor && volts <= ceiling;

/**
 * Takes an island of resistors and capacitors through the edges of a pin's pulses by arithmetic alone. It goes on for
 * as long as each node stays quiet, and passes the same thresholds in each period as in the first.
 */
export class IslandCoast implements Coast {
  private readonly capacitors: number;
  /** The time of each edge, and the capacitors' voltages at one edge after another. */
  private readonly times: Time[];
  private readonly states: number[];
  /** The place of edge 0 in those lists. The edges before it are those that inputs may remember. */
  private first = 0;
  private readonly quiet: readonly Band[];
  /** For each level and each node. */
  private readonly courses: readonly Course[][] = [[], []];

  constructor(
    private readonly island: Island,
    private readonly net: AnalogNet,
    private readonly drives: Drives,
    /** For the low and the high level. */
    private readonly transitions: readonly Transition[],
    state: number[],
  ) {
    this.capacitors = state.length;
    this.times = [net.owner.now()];
    this.states = state;
    this.quiet = island.nodes.map(quietBand);
  }

  lookAhead(edges: Edges, most: number): number {
    const { states, capacitors, times, transitions, first } = this;
    for (let edge = 0, place = first; edge < most; edge++, place++) {
      times[place + 1] = edges.timeOf(edge + 1);
      if (this.repeats(place)) continue;
      const level = edges.levelAfter(edge);
      const transition = transitions[level];
      transition.lasting(times[place + 1] - times[place]).start(states, place * capacitors);
      if (!this.keepsCourse(transition, this.courses[level])) return edge;
      transition.finish(states, (place + 1) * capacitors);
    }
    return most;
  }

  begin(pulser: Pulser): void {
    this.island.coasting = pulser;
    this.island.nodes.forEach((node, index) => {
      const [low, high] = this.courses.map((courses) => courses[index].whole);
      node.beginCoast(pulser, Math.min(low.floor, high.floor), Math.max(low.ceiling, high.ceiling));
    });
  }

  advance(_edges: Edges, passed: number): void {
    const { states, capacitors, times } = this;
    const end = this.first + passed;
    const dropped = Math.max(end - EDGES_REMEMBERED, 0);
    for (let k = dropped; k < end; k++) times[k - dropped] = times[k];
    for (let k = dropped * capacitors; k < end * capacitors; k++)
      states[k - dropped * capacitors] = states[k];
    this.first = end - dropped - 1;
  }

  end(edges: Edges, passed: number): void {
    const { island, net, states, capacitors, first } = this;
    const { nodes } = island;
    island.coasting = undefined;
    for (const node of nodes) node.coasting = undefined;
    const earliest = Math.max(passed - EDGES_REMEMBERED, -first);
    for (let edge = earliest; edge < passed; edge++) {
      const level = edges.levelAfter(edge);
      const span = new Span(this.times[first + edge], 0);
      const solution = this.transitions[level].solution(states, (first + edge) * capacitors, span);
      nodes.forEach((node, index) => node.followPast(solution.shown(index), span.start, edge > earliest));
      if (edge < passed - 1) continue;
      net.source = net.drive = this.drives[level];
      island.resume(net, solution);
    }
    for (const node of nodes) node.watchersChanged();
  }

  private keepsCourse(transition: Transition, courses: Course[]): boolean {
    const { nodes } = this.island;
    for (let node = 0; node < nodes.length; node++) {
      const { initial, final, lowest, highest } = transition.follow(node);
      if (node === courses.length)
        courses.push(courseOf(this.quiet[node], nodes[node].inputs, initial, final));
      const { from, to, whole } = courses[node];
      if (!holds(from, initial) || !holds(to, final) || lowest < whole.floor || highest > whole.ceiling)
        return false;
    }
    return true;
  }

  /** A filter that has settled does exactly what it did a period before. If so, this sets the next state. */
  private repeats(place: number): boolean {
    const { states, capacitors, times } = this;
    if (place < 2 || times[place + 1] - times[place] !== times[place - 1] - times[place - 2]) return false;
    const begin = place * capacitors;
    const end = begin + capacitors;
    for (let k = begin; k < end; k++) if (states[k] !== states[k - 2 * capacitors]) return false;
    for (let k = begin; k < end; k++) states[k + capacitors] = states[k - capacitors];
    return true;
  }
}
