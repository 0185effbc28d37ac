import { listOfSome } from '../../kernel/describe';
import { declareDiagnostic } from '../../kernel/diagnostic-kinds';
import { PinwaveError } from '../../kernel/errors';
import { RANK, type Kernel } from '../../kernel/kernel';
import { END_OF_TIME } from '../../kernel/time';
import { Timer } from '../../kernel/timer';
import { drivesAround, type Coast } from '../coast';
import type { Drive } from '../drive';
import { CONTENTION } from '../net';
import type { Pin } from '../pin';
import type { Pulser } from '../pulser';
import type { AnalogNet } from './analog-net';
import type { Circuit } from './circuit';
import type { Curve } from './curve';
import { describeOwners, Element, Resistance } from './elements';
import { Glide } from './glide';
import { IslandCoast } from './island-coast';
import type { Observer } from './observer';
import { isClosedSwitch, outputsAgree, shortsThrough } from './shorts';
import type { Solution } from './solution';
import { Solver } from './solver';
import { Source } from './sources';
import { byOrder, type WorkList } from './work-list';

const OPEN_INDUCTOR = declareDiagnostic({
  code: 'open-inductor',
  source: 'Nets',
  cause: "An inductor's current has no path, as when a contact opens and there is no flyback diode",
  effect: 'The current stops at once, as it would after a spark',
});

const MOST_RECENT = 32;

/** The pins that an element joins or senses. */
export const pinsAt = ({ a, b, senses }: Element): Pin[] => [
  a,
  b,
  ...senses.filter((each): each is Pin => !(each instanceof Element)),
];

/** The nets of those pins, in order. */
export const netsAt = (elements: readonly Element[]): AnalogNet[] =>
  elements.flatMap(pinsAt).map(({ net }) => net as AnalogNet);

/** Nets that elements join without passing through a rail. They are solved together, when something changes. */
export class Island {
  queued = false;
  readonly nodes: readonly AnalogNet[];
  /** The same, in the order in which nets are announced. */
  readonly nodesInOrder: readonly AnalogNet[];
  readonly rails: readonly AnalogNet[];
  /** Those that follow one of its voltages or currents. */
  readonly observers: Observer[] = [];
  /** Its latest solutions, for the nets that have slept through them, and the delta cycle of the last. */
  readonly recent: Solution[] = [];
  publishedIn = -1;
  /** How many of its nodes are asleep. */
  sleepers = 0;
  /** The pulses whose edges it is passing over. */
  coasting: Pulser | undefined = undefined;
  private published: Solution | undefined = undefined;
  private readonly ends: readonly AnalogNet[];
  private readonly slots: readonly number[];
  private readonly terminals = new Map<unknown, number>();
  private readonly resistors: readonly Resistance[];
  private closedSwitches: readonly Resistance[] = [];
  private elementsChanged = true;
  private readonly kernel: Kernel;
  private readonly solver: Solver;
  /** If it has resistors and capacitors, and nothing else. */
  private readonly glide: Glide | undefined;
  private readonly segmentChange: Timer;
  private readonly faultCheck: Timer;

  constructor(
    private readonly circuit: Circuit,
    readonly elements: readonly Element[],
  ) {
    this.kernel = circuit.root.kernel;
    this.ends = netsAt(elements);
    this.slots = elements.map(({ slots }) => slots);
    this.nodes = [...new Set(this.ends)].filter((net) => !net.isRail);
    this.nodesInOrder = this.nodes.toSorted(byOrder);
    this.rails = [...new Set(this.ends)].filter((net) => net.isRail);
    [...this.nodes, ...this.rails].forEach((net, terminal) => this.terminals.set(net, terminal));
    this.resistors = elements.filter((element) => element instanceof Resistance);
    elements.forEach((element, link) => Object.assign(element, { island: this, link }));
    this.solver = new Solver(elements, this.nodes.length, this.terminals.size, ({ net }) =>
      this.terminalOf(net),
    );
    const glides = this.solver.isPassiveAndLinear && !this.solver.rests;
    this.glide = glides ? new Glide(this, this.solver, this.kernel) : undefined;
    this.nodes.forEach((net, node) => (net.node = node));
    for (const net of [...this.nodes, ...this.rails]) this.takeDrive(net);
    this.segmentChange = new Timer(circuit.root, () => this.changeSegment(), RANK.curve);
    this.faultCheck = new Timer(circuit.root, () => this.reportFaults(), RANK.check);
  }

  get solution(): Solution | undefined {
    this.coasting?.wake();
    this.glide?.end();
    return this.solver.solution;
  }

  terminalOf(net: Pin['net']): number {
    return this.terminals.get(net) as number;
  }

  /** Whether the netlist still makes these elements the same island. */
  matches(elements: readonly Element[]): boolean {
    const same = <T>(a: readonly T[], b: readonly T[]) =>
      a.length === b.length && a.every((x, i) => x === b[i]);
    return (
      same(elements, this.elements) &&
      same(netsAt(elements), this.ends) &&
      elements.every(({ slots }, link) => slots === this.slots[link]) &&
      this.rails.every((net) => net.isRail) &&
      !this.nodes.some((net) => net.isRail)
    );
  }

  /** One of its elements has been set. */
  invalidate(): void {
    this.coasting?.wake();
    this.elementsChanged = true;
    this.circuit.queueIsland(this);
  }

  /** Of one of its nodes or rails. The next `update` acts on it. */
  takeDrive(net: AnalogNet): void {
    const { drive, node } = net;
    if (net.isRail) this.solver.driveTerminal(this.terminalOf(net), drive?.volts ?? 0);
    else if (this.nodes[node] === net) this.driveNode(node, drive);
  }

  /** Starts new curves, but only if something has really changed: a fresh start would round differently. */
  update(): void {
    const { solver } = this;
    const { now, started } = this.kernel;
    this.glide?.end();
    if (this.elementsChanged) this.readElements();
    if (solver.outdated) {
      if (solver.recall(now) === undefined) solver.solve(now, started);
      // As on one net, only what outlasts the instant's delta cycles counts.
      if (solver.stranded.length > 0 || this.isShorted()) this.faultCheck.after(0);
    }
    if (solver.solution !== this.published) this.publish(solver.solution as Solution);
  }

  /**
   * Does what `update` would after the drivers of some of its nodes have changed, if it is at rest and has seen the
   * same change before. It gives the nodes' voltages, which they are yet to be shown.
   */
  recall(written: WorkList<AnalogNet>): readonly Curve[] | undefined {
    const { solver } = this;
    if (!solver.rests || this.observers.length > 0) return undefined;
    const state = this.takeDrives(written) ? solver.recall(this.kernel.now) : undefined;
    if (state === undefined) return undefined;
    if (this.isShorted()) this.faultCheck.after(0);
    this.notePublished(state.solution);
    return state.voltages;
  }

  /** Like `recall`, for an island with capacitors. If the result is true, each node is yet to `followGlide`. */
  glideOn(written: WorkList<AnalogNet>): boolean {
    const { glide, nodes } = this;
    if (glide === undefined || this.observers.length + this.closedSwitches.length > 0) return false;
    if (!this.kernel.started || !glide.isWorthTrying()) return false;
    for (let k = 0; k < nodes.length; k++) if (!nodes[k].mayGlide) return false;
    for (let k = 0; k < nodes.length; k++) nodes[k].refresh();
    return this.takeDrives(written) && glide.turn();
  }

  /** Takes a solution that was worked out elsewhere, and that the nodes are given in another way. */
  adopt(solution: Solution): void {
    this.solver.solution = this.published = solution;
  }

  /** A way to pass over the edges of a pin on one of its nodes, unless they may have to be events. */
  coast(net: AnalogNet, pin: Pin): Coast | undefined {
    const { solver, nodes, rails, solution } = this;
    if (solution === undefined || !solver.isPassiveAndLinear) return undefined;
    if (this.queued || this.observers.length + this.closedSwitches.length > 0) return undefined;
    if (rails.some(({ queued }) => queued) || !nodes.every((node) => node.mayCoast)) return undefined;
    const drives = drivesAround(pin);
    if (drives === undefined) return undefined;
    const [low, high] = drives.map((drive) => {
      this.driveNode(net.node, drive);
      return solver.transition();
    });
    this.resume(net, solution);
    for (const node of nodes) node.refresh();
    return low && high && new IslandCoast(this, net, drives, [low, high], solver.stateAt(this.kernel.now));
  }

  /** Takes a node's drive together with the solution that it has led to, which the nodes have already. */
  resume(net: AnalogNet, solution: Solution): void {
    this.driveNode(net.node, net.drive);
    this.solver.resume((this.published = solution));
  }

  /** Hands the elements' state on to whichever islands replace this one. */
  retire(): void {
    this.glide?.end();
    for (const net of this.nodes) net.refresh();
    this.solver.handOver(this.circuit.root.now());
    this.segmentChange.cancel();
    this.faultCheck.cancel();
  }

  resistance(from: AnalogNet, to: AnalogNet): number {
    return this.solution?.topology.resistance(this.terminalOf(from), this.terminalOf(to)) ?? Infinity;
  }

  /** Refuses an island that nothing could ever drive. */
  checkReference(): void {
    if (this.rails.length > 0 || this.elements.some((element) => element instanceof Source)) return;
    if (this.nodes.some((net) => net.pins.some((pin) => !pin.options.passive))) return;
    throw new PinwaveError(
      `The circuit of ${describeOwners(this.elements)} has no reference: connect it to ground, a supply or an output`,
    );
  }

  /** Tells whether those nets are all its nodes and stay so, and whether their drives have changed. */
  private takeDrives(written: WorkList<AnalogNet>): boolean {
    for (let k = 0; k < written.size; k++) {
      const net = written.items[k];
      if (net.isRail || net.islands[0] !== this) return false;
      net.refresh();
      const drive = net.resolve();
      if (drive !== undefined && drive.ohms === 0) return false;
      this.driveNode(net.node, (net.drive = drive));
    }
    return this.solver.outdated;
  }

  private driveNode(node: number, drive: Drive | undefined): void {
    if (drive === undefined) this.solver.driveNode(node, 0, 0);
    else this.solver.driveNode(node, 1 / drive.ohms, drive.volts);
  }

  private readElements(): void {
    this.elementsChanged = false;
    this.solver.readElements();
    this.closedSwitches = this.resistors.filter(isClosedSwitch);
  }

  private changeSegment(): void {
    this.solver.advance(this.circuit.root.now());
    if (this.solver.stranded.length > 0) this.reportStranded();
    this.circuit.queueIsland(this);
  }

  private notePublished(solution: Solution): void {
    this.published = solution;
    if (this.sleepers > 0) this.keepForSleepers(solution);
  }

  private keepForSleepers(solution: Solution): void {
    const { nodes, recent } = this;
    if (recent.length === MOST_RECENT) {
      for (const net of nodes) if (net.sleepsOn) net.skim(recent);
      // Setting the length would give the list's room away.
      while (recent.length > 0) recent.pop();
    }
    recent.push(solution);
    this.publishedIn = this.kernel.delta;
  }

  private publish(solution: Solution): void {
    const { nodes, observers } = this;
    this.notePublished(solution);
    for (let node = 0; node < nodes.length; node++) {
      if (nodes[node].sleepsOn === undefined) nodes[node].followIsland(solution.shown(node));
    }
    for (let k = 0; k < observers.length; k++) this.circuit.listObserver(observers[k]);
    const { end, start } = solution.span;
    if (end !== END_OF_TIME) this.segmentChange.at(Math.max(end, start + 1));
    else if (this.segmentChange.pending) this.segmentChange.cancel();
  }

  private isShorted(): boolean {
    const { closedSwitches } = this;
    return (
      closedSwitches.length > 0 && !outputsAgree(closedSwitches) && shortsThrough(closedSwitches).length > 0
    );
  }

  private reportFaults(): void {
    for (const { fatal, message } of shortsThrough(this.closedSwitches)) {
      if (fatal) throw new PinwaveError(message);
      this.circuit.root.report(CONTENTION, message);
    }
    this.reportStranded();
  }

  private reportStranded(): void {
    for (const { inductor, amperes } of this.solver.stranded) {
      const { owner } = inductor;
      const blocking = this.elements.filter(({ law }) => law.kind === 'conductance' && law.value === 0);
      const drivers = this.nodes.flatMap(({ pins }) => pins.filter(({ options }) => !options.passive));
      const others = new Set([...blocking, ...drivers].map((each) => each.owner.path));
      const paths = [...others].filter((path) => path !== '' && path !== owner.path);
      const message =
        `The ${Number(Math.abs(amperes * 1e3).toPrecision(3))} mA in the inductor of ${owner.path || 'the simulation'} has no path` +
        `${paths.length > 0 ? ` through ${listOfSome(paths)}` : ''}: it needs a flyback diode or a snubber`;
      owner.root.log.add(owner, `${inductor.a.path} ${inductor.b.path}`, {
        code: OPEN_INDUCTOR,
        timeNs: owner.now(),
        path: owner.path,
        message,
      });
    }
  }
}
