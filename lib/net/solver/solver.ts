import { PinwaveError } from '../../kernel/errors';
import { END_OF_TIME, type Time } from '../../kernel/time';
import type { Pin } from '../pin';
import { Span, type Curve } from './curve';
import { describeOwners, Element, Inductance, Junction, Resistance, Storage } from './elements';
import { sameVector, zeroVector } from './matrix';
import { groundedBranch, slotOfTerminal, UNIT, type Layout } from './network';
import { RestingStates, type RestingState } from './resting-states';
import { Search } from './search';
import { SegmentSearch, type Device } from './segments';
import { NOTHING_MOVES, Solution, type MovingInput } from './solution';
import { Source, Switch } from './sources';
import { branchOf, ownGainOf, Topology, TopologyCache } from './topology';
import { Transition } from './transition';
import { GROUND, type Tap } from './tree';

/** No real circuit gets here, in volts or in amperes. */
const RUNAWAY = 1e12;
/** A node that only a leak holds is at this voltage when a microampere is forced into it. */
const MOST_LEAK_VOLTS = 1e6;
const MOST_STEADY_AMPS = 1e5;
/** An inductor may lose less than this without a word. */
const LEAST_LOST_AMPS = 1e-6;
/** Of changes in a row that get nowhere. */
const MOST_STALLS = 2000;
const MOST_TRANSITIONS = 16;

/** Keeps the solution of one island, and replaces it when an input jumps or a device reaches a knee. */
export class Solver {
  solution: Solution | undefined = undefined;
  /** The inductors whose currents have found no path in the present solution. */
  stranded: readonly { readonly inductor: Inductance; readonly amperes: number }[] = [];
  /** Whether an input has changed since. */
  outdated = true;
  readonly inputs: number[];
  private readonly layout: Layout;
  private readonly settings: number[];
  /** What is set from outside: each node's conductance, each terminal's input, and each resistor. */
  private readonly conditions: number[];
  /** Unless something in the island stores energy or is a source. */
  private readonly restingStates: RestingStates | undefined;
  private readonly transitions: { readonly conditions: number[]; readonly transition: Transition }[] = [];
  private readonly topologies: TopologyCache;
  private readonly resistors: readonly Resistance[];
  private readonly storages: readonly Storage[];
  private readonly inductors: readonly Inductance[];
  private readonly sources: readonly Source[];
  /** Those that have slots for a value of their own. */
  private readonly independent: readonly Source[];
  private readonly carriers: readonly Element[];
  /** Those whose settings the solver itself changes. */
  private readonly adjustable: readonly Element[];
  private readonly sourceChanges: number[];
  private sourceNumbers: readonly number[];
  private segments: SegmentSearch;
  private moving = NOTHING_MOVES;
  private readonly search = new Search();
  /** What ends the present solution: a device, going up or down; a node that runs off; or neither. */
  private leaving: Device | undefined = undefined;
  private step = 0;
  private overdriven = GROUND;
  private stalls = 0;
  private low = NaN;
  private high = NaN;
  private readonly inside = (value: number) => value >= this.low && value <= this.high;

  constructor(
    private readonly elements: readonly Element[],
    nodes: number,
    terminals: number,
    private readonly terminalOf: (pin: Pin) => number,
  ) {
    let size = slotOfTerminal(terminals);
    const slots = elements.map((element) =>
      element.slots === 0 ? UNIT : (size += element.slots) - element.slots,
    );
    this.layout = { nodes, terminals, inputs: size, slots };
    this.inputs = zeroVector(size);
    this.inputs[UNIT] = 1;
    this.settings = zeroVector(nodes + elements.length);
    this.topologies = new TopologyCache(this.layout, (settings) => this.makeTopology(settings));
    this.resistors = elements.filter((element) => element instanceof Resistance);
    this.storages = elements.filter((element) => element instanceof Storage);
    this.inductors = elements.filter((element) => element instanceof Inductance);
    this.sources = elements.filter((element) => element instanceof Source);
    this.independent = this.sources.filter(({ slots }) => slots > 1);
    this.carriers = elements.filter((element) => element.carryOver);
    this.adjustable = elements.filter((element) => !(element instanceof Resistance));
    this.sourceChanges = this.sources.map(({ changes }) => changes);
    this.sourceNumbers = this.sources.map(({ number }) => number);
    this.segments = this.makeSegmentSearch();
    this.conditions = zeroVector(nodes + terminals + this.resistors.length);
    const rests = this.storages.length + this.sources.length === 0;
    const diodes = elements.filter((element) => element instanceof Junction);
    this.restingStates = rests ? new RestingStates(this.conditions, diodes) : undefined;
  }

  driveNode(node: number, siemens: number, volts: number): void {
    if (this.changes(node, siemens)) this.settings[node] = siemens;
    this.driveTerminal(node, siemens * volts);
  }

  /** With a rail's volts, or the amperes that a node's drivers would put into a short. */
  driveTerminal(terminal: number, value: number): void {
    if (this.changes(this.layout.nodes + terminal, value)) this.inputs[slotOfTerminal(terminal)] = value;
  }

  /** Takes on what has been set in the elements. */
  readElements(): void {
    const { resistors, sources, settings, sourceChanges } = this;
    const { nodes, terminals } = this.layout;
    for (let k = 0; k < resistors.length; k++) {
      const { link, setting } = resistors[k];
      if (this.changes(nodes + terminals + k, setting)) settings[nodes + link] = setting;
    }
    for (let k = 0; k < sources.length; k++) {
      this.outdated ||= sourceChanges[k] !== sources[k].changes;
      sourceChanges[k] = sources[k].changes;
    }
  }

  /** Starts a new solution after a jump. Until time has begun, each starts from a new operating point. */
  solve(now: Time, started: boolean): void {
    this.outdated = false;
    this.stalls = 0;
    this.handOver(now);
    const { restingStates } = this;
    if (restingStates === undefined) return this.solveAnew(now, started);
    this.solution = restingStates.remember(this.solveAtRest(now, started));
    this.solution.span.start = now;
  }

  /** Does what `solve` would, if the same change has been made from the same state at rest before. */
  recall(now: Time): RestingState | undefined {
    const { restingStates } = this;
    const next = restingStates?.findSuccessor();
    if (next === undefined) return undefined;
    this.outdated = false;
    (restingStates as RestingStates).enter(next, now);
    this.solution = next.solution;
    return next;
  }

  /** Goes through the changes of segment that are due. */
  advance(now: Time): void {
    for (let changes = 0; ; changes++) {
      const solution = this.solution as Solution;
      const { start, lead, length, end } = solution.span;
      if (end > now) return;
      const { leaving } = this;
      if (this.overdriven !== GROUND) throw this.noPath(this.overdriven);
      if (this.stalls > MOST_STALLS || changes > 10 * MOST_STALLS)
        throw chatter(leaving ? [leaving] : this.elements);
      const nextLead = Math.max(now - start + lead - length, 0);
      this.carryOver(solution, length);
      this.load(now, nextLead);
      if (leaving) this.segments.cross(leaving, this.step, () => this.locate(solution, length));
      const { stranded } = this;
      this.begin(now, nextLead);
      // What a switch has cut off is told of, though other changes follow within the nanosecond.
      if (changes > 0 && this.stranded.length === 0) this.stranded = stranded;
    }
  }

  /** Leaves the present state in the elements. */
  handOver(now: Time): void {
    const { solution } = this;
    if (solution === undefined) return;
    const elapsed = solution.span.elapsedAt(now);
    this.carryOver(solution, elapsed);
    if (!this.segments.monotonic) this.locate(solution, elapsed);
  }

  /** Whether nothing in it stores energy or is a source, so that its voltages move only when its inputs do. */
  get rests(): boolean {
    return this.restingStates !== undefined;
  }

  /** Whether it has nothing but resistors and capacitors. */
  get isPassiveAndLinear(): boolean {
    return this.sources.length + this.inductors.length + this.segments.devices.length === 0;
  }

  /** The capacitors' voltages. */
  stateAt(now: Time): number[] {
    this.handOver(now);
    const state = zeroVector(this.storages.length);
    this.storages.forEach((storage, k) => (state[k] = storage.state));
    return state;
  }

  /** Under the present drives, if it is passive and linear. Undefined if a node floats or is yet to start. */
  transition(): Transition | undefined {
    return this.knownTransition() ?? this.makeTransition();
  }

  /** The same, if it is one of the last few that were made. */
  knownTransition(): Transition | undefined {
    const { transitions, conditions } = this;
    for (let k = 0; k < transitions.length; k++)
      if (sameVector(transitions[k].conditions, conditions)) return transitions[k].transition;
    return undefined;
  }

  /** Takes a solution for the present drives that was worked out elsewhere. */
  resume(solution: Solution): void {
    this.solution = solution;
    this.outdated = false;
  }

  topology(): Topology {
    const { settings, adjustable, layout } = this;
    for (let k = 0; k < adjustable.length; k++)
      settings[layout.nodes + adjustable[k].link] = adjustable[k].setting;
    return this.topologies.get(settings);
  }

  private changes(condition: number, value: number): boolean {
    if (this.conditions[condition] === value) return false;
    this.conditions[condition] = value;
    return (this.outdated = true);
  }

  /** What earlier searches have left behind must not count, since a solution that is recalled leaves nothing. */
  private solveAtRest(now: Time, started: boolean): Solution {
    for (const device of this.segments.devices) device.position = 0;
    this.segments.orientation = 1;
    this.solveAnew(now, started);
    return this.solution as Solution;
  }

  private solveAnew(now: Time, started: boolean): void {
    if (this.sources.some(({ number }, k) => number !== this.sourceNumbers[k])) {
      this.sourceNumbers = this.sources.map(({ number }) => number);
      this.segments = this.makeSegmentSearch();
    }
    this.load(now, 0);
    if (this.storages.length > 0) this.findOperatingPoint(now, started);
    this.segments.settle();
    this.begin(now, 0);
  }

  private tapsOf({ control }: Element): Tap[] {
    return control.map(({ gain, of }) =>
      of instanceof Element
        ? { gain, index: of.link, isCurrent: true }
        : { gain, index: this.terminalOf(of), isCurrent: false },
    );
  }

  private makeTopology(settings: readonly number[]): Topology {
    const { layout, elements, terminalOf } = this;
    const branches = elements.map((element, link) =>
      branchOf(
        element,
        terminalOf(element.a),
        terminalOf(element.b),
        layout.slots[link],
        this.tapsOf(element),
      ),
    );
    for (let node = 0; node < layout.nodes; node++) {
      if (settings[node] > 0) branches.push(groundedBranch(node, settings[node], -1));
    }
    const topology = new Topology(layout, settings, branches);
    if (!topology.swallows) return topology;
    throw new PinwaveError(
      `The resistances of ${describeOwners(elements)} are too far apart: write Infinity for an open circuit`,
    );
  }

  private makeTransition(): Transition | undefined {
    if (this.storages.some(({ awaitsSteady }) => awaitsSteady)) return undefined;
    const topology = this.topology();
    const { sign, leaders } = topology.network;
    if (sign !== 1 || leaders.some((leader) => leader !== GROUND)) return undefined;
    const links = this.storages.map(({ link }) => link);
    const transition = new Transition(topology, this.inputs.slice(), links);
    const { transitions, conditions } = this;
    if (transitions.unshift({ conditions: conditions.slice(), transition }) > MOST_TRANSITIONS)
      transitions.pop();
    return transition;
  }

  private makeSegmentSearch(): SegmentSearch {
    const { elements, terminalOf } = this;
    const isMonotonic = (source: Source) => {
      if (source.control.length === 0) return true;
      const own =
        source.kind === 'current' &&
        ownGainOf(this.tapsOf(source), terminalOf(source.a), terminalOf(source.b));
      return typeof own === 'number' && source.lines.every(({ gain }) => gain * own >= 0);
    };
    const devices = elements.filter((element): element is Device => element.segments !== undefined);
    return new SegmentSearch(this, elements, devices, this.sources.every(isMonotonic));
  }

  private carryOver(solution: Solution, elapsed: number): void {
    const { carriers } = this;
    for (let k = 0; k < carriers.length; k++) carriers[k].carryOver?.(solution, elapsed);
  }

  private locate(solution: Solution, elapsed: number): void {
    for (const device of this.segments.devices)
      device.position = solution.control(device.link).after(elapsed);
  }

  private load(now: Time, lead: number): void {
    const { inputs, layout, storages, independent } = this;
    for (let k = 0; k < storages.length; k++) {
      const { link, state } = storages[k];
      if (!(Math.abs(state) < RUNAWAY))
        throw runaway(storages.filter((each) => !(Math.abs(each.state) < RUNAWAY / 1e3)));
      inputs[layout.slots[link]] = state;
    }
    if (independent.length === 0) return;
    const moving: MovingInput[] = [];
    for (const source of independent) {
      const slot = layout.slots[source.link];
      const movement = source.load(inputs, slot, now, lead);
      if (movement) moving.push({ slot, shape: movement.shape, size: movement.size });
    }
    this.moving = moving;
  }

  private findOperatingPoint(now: Time, started: boolean): void {
    if (!this.storages.some(({ awaitsSteady }) => awaitsSteady)) return;
    if (started && this.solution) {
      for (const storage of this.storages) storage.awaitsSteady = false;
      return;
    }
    const waiting = this.storages.filter(({ awaitsSteady }) => awaitsSteady);
    for (const storage of waiting) storage.steadying = true;
    for (const { link } of this.independent)
      this.inputs.fill(0, this.layout.slots[link] + 1, this.layout.slots[link] + 3);
    this.segments.settleOrHoldSwitches();
    const point = new Solution(new Span(now, 0), this.topology(), this.inputs, NOTHING_MOVES, false);
    const overdriven = point.topology.fed.find(
      (node) => Math.abs(point.voltage(node).initial) > MOST_LEAK_VOLTS,
    );
    if (overdriven !== undefined)
      throw this.noPath(overdriven, ' at the operating point, where capacitors are open');
    for (const storage of waiting) storage.carryOver?.(point, 0);
    const shorted = this.inductors.filter(
      ({ steadying, state }) => steadying && Math.abs(state) > MOST_STEADY_AMPS,
    );
    if (shorted.length > 0) {
      throw new PinwaveError(
        `${describeOwners(shorted)} has no steady current: its inductor shorts a voltage source`,
      );
    }
    for (const storage of waiting) Object.assign(storage, { steadying: false, awaitsSteady: !started });
    this.locate(point, 0);
    this.segments.orientation = 1;
    this.load(now, 0);
  }

  private begin(now: Time, lead: number): void {
    const topology = this.segments.topology;
    const passive = this.sources.length + this.inductors.length === 0;
    const solution = (this.solution = new Solution(
      new Span(now, lead),
      topology,
      this.inputs,
      this.moving,
      passive,
    ));
    if (this.stranded.length > 0 || (this.inductors.length > 0 && topology.network.constraints.length > 0)) {
      const loses = ({ link, state }: Inductance) =>
        Math.abs(solution.current(link).initial - state) > LEAST_LOST_AMPS * (1 + Math.abs(state));
      this.stranded = this.inductors.filter(loses).map((inductor) => ({ inductor, amperes: inductor.state }));
    }
    this.findEnd(solution);
  }

  /** Each control is searched only as far as the first knee that is known so far. */
  private findEnd(solution: Solution): void {
    const { span, topology } = solution;
    const { devices } = this.segments;
    this.leaving = undefined;
    this.overdriven = GROUND;
    span.length = solution.horizon;
    if (solution.moves && devices.length > 0) {
      const likeliest = topology.lastToLeave;
      let stalled = likeliest >= 0 && this.endAtKnee(solution, devices[likeliest], false);
      for (let k = 0; k < devices.length; k++)
        if (k !== likeliest) stalled = this.endAtKnee(solution, devices[k], stalled);
      if (this.leaving) topology.lastToLeave = devices.indexOf(this.leaving);
      this.stalls = stalled ? this.stalls + 1 : 0;
    }
    for (const node of topology.fed) {
      const curve = solution.voltage(node);
      if (Math.abs(curve.initial) > MOST_LEAK_VOLTS) span.length = Math.min(span.length, span.lead + 1);
      else if (!this.leavesBand(curve, -MOST_LEAK_VOLTS, MOST_LEAK_VOLTS)) continue;
      else if (this.search.early === this.search.late) {
        span.length = this.search.early;
        this.leaving = undefined;
        continue;
      } else span.length = this.search.reach(Math.sign(curve.after(this.search.late)) * MOST_LEAK_VOLTS);
      this.overdriven = node;
    }
  }

  private leavesBand(curve: Curve, low: number, high: number): boolean {
    const { start, lead, length } = curve.span;
    this.low = low;
    this.high = high;
    return this.search.bracket(curve, Math.min(length, END_OF_TIME - start + lead), this.inside);
  }

  /** Tells whether what ends the solution is a device that has never got away from its knee. */
  private endAtKnee(solution: Solution, device: Device, stalled: boolean): boolean {
    const { search } = this;
    const curve = solution.control(device.link);
    if (curve.shapes.length === 0) return stalled;
    const { initial, span } = curve;
    const { lows, highs, tolerance } = device.segments;
    const [low, high] = [lows[device.segment], highs[device.segment]];
    if (!this.leavesBand(curve, Math.min(low, initial) - tolerance, Math.max(high, initial) + tolerance))
      return stalled;
    if (search.early === search.late) {
      span.length = search.early;
      this.leaving = undefined;
      return false;
    }
    this.leaving = device;
    this.step = curve.after(search.late) > this.high ? 1 : -1;
    const knee = this.step > 0 ? high : low;
    const room = this.step * (knee - curve.after(search.early));
    // On the very knee no current is left over to kick an inductor; but a switch must be seen to be past its level.
    const exact = room > (search.early === 0 ? tolerance : 0) && !(device instanceof Switch);
    span.length = search.reach(exact ? knee : this.step > 0 ? this.high : this.low);
    return search.early === 0 && room < 4 * tolerance;
  }

  private noPath(node: number, when = ''): PinwaveError {
    const { leaders } = this.topology().network;
    const isIn = (pin: Pin) => leaders[this.terminalOf(pin)] === node;
    const feeding = this.sources.filter(({ a, b }) => isIn(a) !== isIn(b));
    const [pin] = feeding.flatMap(({ a, b }) => [a, b]).filter(isIn);
    return new PinwaveError(`The current of ${describeOwners(feeding)} has no path from ${pin.path}${when}`);
  }
}

const runaway = (elements: readonly Element[]) =>
  new PinwaveError(
    `The circuit is unstable, and nothing limits it: it grows without end at ${describeOwners(elements)}`,
  );

const chatter = (elements: readonly Element[]) =>
  new PinwaveError(
    `The circuit has no consistent state at ${describeOwners(elements)}, which switches back and forth without end. It needs hysteresis or a delay`,
  );
