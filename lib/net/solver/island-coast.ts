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

/** Where a node is at the beginning and at the end of one level of the pulses. */
interface Course {
  readonly from: Band;
  readonly to: Band;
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

const holds = ({ floor, ceiling }: Band, volts: number) => volts >= floor && volts <= ceiling;

/**
 * Takes an island of resistors and capacitors through the edges of a pin's pulses by arithmetic alone. It goes on for
 * as long as each node stays quiet, and passes the same thresholds in each period as in the first.
 */
export class IslandCoast implements Coast {
  /** The capacitors' voltages at each edge, one edge after another. */
  private readonly states: number[];
  private readonly capacitors: number;
  private readonly times: Time[] = [];

  constructor(
    private readonly island: Island,
    private readonly net: AnalogNet,
    private readonly drives: Drives,
    /** For the low and the high level. */
    private readonly transitions: readonly Transition[],
    state: number[],
  ) {
    this.states = state;
    this.capacitors = state.length;
  }

  lookAhead(edges: Edges, most: number): number {
    const { states, capacitors, times, transitions } = this;
    const { nodes } = this.island;
    const quiet = nodes.map(quietBand);
    const courses: Course[][] = [[], []];
    times.push(edges.timeOf(0));
    for (let edge = 0; edge < most; edge++) {
      times.push(edges.timeOf(edge + 1));
      if (this.repeats(edge)) continue;
      const level = edges.levelAfter(edge);
      const transition = transitions[level];
      transition.start(states, edge * capacitors, times[edge + 1] - times[edge]);
      for (let node = 0; node < nodes.length; node++) {
        const { initial, final, lowest, highest } = transition.follow(node);
        const { from, to } = (courses[level][node] ??= {
          from: betweenThresholds(quiet[node], nodes[node].inputs, initial),
          to: betweenThresholds(quiet[node], nodes[node].inputs, final),
        });
        if (!holds(from, initial) || !holds(to, final)) return edge;
        if (lowest < Math.min(from.floor, to.floor) || highest > Math.max(from.ceiling, to.ceiling))
          return edge;
      }
      transition.pushState(states);
    }
    return most;
  }

  begin(pulser: Pulser): void {
    this.island.coasting = pulser;
    for (const node of this.island.nodes) node.beginCoast(pulser);
  }

  end(edges: Edges, passed: number): void {
    const { island, net, states, capacitors } = this;
    const { nodes } = island;
    island.coasting = undefined;
    for (const node of nodes) node.coasting = undefined;
    const first = Math.max(passed - EDGES_REMEMBERED, 0);
    for (let edge = first; edge < passed; edge++) {
      const level = edges.levelAfter(edge);
      const span = new Span(this.times[edge], 0);
      const solution = this.transitions[level].solution(states, edge * capacitors, span);
      nodes.forEach((node, index) => node.followPast(solution.shown(index), span.start, edge > first));
      if (edge < passed - 1) continue;
      net.source = net.drive = this.drives[level];
      island.resume(net, solution);
    }
    for (const node of nodes) node.watchersChanged();
  }

  /** A filter that has settled does exactly what it did a period before. If so, this adds the next state. */
  private repeats(edge: number): boolean {
    const { states, capacitors, times } = this;
    if (edge < 2 || times[edge + 1] - times[edge] !== times[edge - 1] - times[edge - 2]) return false;
    const first = edge * capacitors;
    const end = first + capacitors;
    for (let k = first; k < end; k++) if (states[k] !== states[k - 2 * capacitors]) return false;
    for (let k = first; k < end; k++) states.push(states[k - capacitors]);
    return true;
  }
}
