import { dot } from './complex';
import { SHORT_SIEMENS, type Element } from './elements';
import type { Form } from './equations';
import { product, sameVector, transpose, zeroVector, type Matrix } from './matrix';
import { modesOf, reciprocalModesOf } from './modes';
import { groundedBranch, Network, slotOfTerminal, type Layout } from './network';
import { Decay, Motion } from './motion';
import { GROUND, looseGroups, ties, type Branch, type Tap } from './tree';

/** A voltage or a current of a topology. */
export interface Output {
  readonly form: Form;
  /** Its real and imaginary share in each coordinate of the modes, once a solution has asked. */
  shares: number[] | undefined;
}

/** No time constant survives conductances that are further apart than this. */
const WIDEST_RATIO = 1e22;

/** All that follows from the laws of an island's elements, whatever the voltages: the costly part of a solution. */
export class Topology {
  readonly network: Network;
  /** The device whose control last ended a solution, and so the first to look at next time. */
  lastToLeave = -1;
  /** Two for each link: the topology with that one a segment lower, and a segment higher. */
  readonly neighbours: (Topology | undefined)[];
  /** The terminals' voltages, then each link's current, voltage and control. */
  private readonly outputs: (Output | undefined)[];
  private readonly knownEchoes = new Map<number, readonly number[]>();
  private knownControls: readonly Form[] | undefined = undefined;
  private knownMotions: readonly Motion[] | undefined = undefined;
  private knownDecay: Decay | undefined = undefined;
  private knownFloating: readonly number[] | undefined = undefined;
  private knownFed: readonly number[] | undefined = undefined;
  private knownSettled: readonly Form[] | undefined = undefined;
  private knownDc: Network | undefined = undefined;
  private knownLeaky: Topology | undefined = undefined;

  constructor(
    readonly layout: Layout,
    /** The conductance of each node's drivers, then the setting of each link. */
    readonly settings: readonly number[],
    /** The links, then the drivers. */
    readonly branches: readonly Branch[],
    leaky = false,
  ) {
    this.network = new Network(layout, branches, leaky);
    this.neighbours = new Array(2 * layout.slots.length).fill(undefined);
    this.outputs = new Array(layout.terminals + 3 * layout.slots.length).fill(undefined);
  }

  get outputCount(): number {
    return this.outputs.length;
  }

  /** The same, but a current that has no path makes a huge voltage, which tells the diodes what to do. */
  get leaky(): Topology {
    return (this.knownLeaky ??= new Topology(this.layout, this.settings, this.branches, true));
  }

  /** For each node, the leader of its group if nothing ties that to a rail or feeds it, or else GROUND. */
  get floating(): readonly number[] {
    return (this.knownFloating ??= this.network.leaders.map((leader) =>
      leader === GROUND || this.output(leader).form.slots.length > 0 ? GROUND : leader,
    ));
  }

  /** The leaders of the groups that only current sources reach. */
  get fed(): readonly number[] {
    return (this.knownFed ??= this.network.leaders.filter(
      (leader, node) => leader === node && this.floating[node] === GROUND,
    ));
  }

  get motions(): readonly Motion[] {
    return (this.knownMotions ??= this.findMotions());
  }

  get decay(): Decay {
    return (this.knownDecay ??= new Decay(this.motions));
  }

  /** Where each state ends up, unless it is trapped. */
  get settled(): readonly Form[] {
    const { branches, network } = this;
    return (this.knownSettled ??= network.states.map((link) =>
      this.dc.voltage(branches[link].a, branches[link].b),
    ));
  }

  /** Whether a capacitor's island hangs a strong conductance on one so weak that rounding swallows it. */
  get swallows(): boolean {
    const { branches, network, layout } = this;
    if (network.states.length === 0) return false;
    return network.leaders.some((_, node) => {
      let strongest = 0;
      let swallowed = false;
      const compare = (place: number) => {
        const index = network.tree.branches[place];
        if (index >= layout.slots.length || branches[index].kind !== 'conductance') return;
        strongest = Math.max(strongest, branches[index].value);
        swallowed ||= strongest > WIDEST_RATIO * Math.abs(branches[index].value);
      };
      network.tree.walk(node, GROUND, compare, () => undefined);
      return swallowed;
    });
  }

  /** How far each state is from where it ends up. */
  findDistances(inputs: readonly number[], into: number[]): void {
    const { settled, network, layout } = this;
    for (let k = 0; k < settled.length; k++)
      into[k] = inputs[layout.slots[network.states[k]]] - settled[k].at(inputs);
  }

  currentIndex(link: number): number {
    return this.layout.terminals + 3 * link;
  }

  acrossIndex(link: number): number {
    return this.currentIndex(link) + 1;
  }

  controlIndex(link: number): number {
    return this.currentIndex(link) + 2;
  }

  output(index: number): Output {
    return (this.outputs[index] ??= { form: this.formOf(index), shares: undefined });
  }

  /** Of the island's devices, which are the same for as long as the settings are. */
  controlsOf(devices: readonly Element[]): readonly Form[] {
    return (this.knownControls ??= devices.map(({ link }) => this.output(this.controlIndex(link)).form));
  }

  /** How each link's control would answer if something were added to one link's own value. */
  echoesOf(pushed: number): readonly number[] {
    let echoes = this.knownEchoes.get(pushed);
    if (echoes === undefined) {
      echoes = this.layout.slots.map((_, link) =>
        this.branches[link].taps.length > 0 ? this.network.echo(link, pushed) : 0,
      );
      this.knownEchoes.set(pushed, echoes);
    }
    return echoes;
  }

  sharesOf(output: Output): readonly number[] {
    if (output.shares) return output.shares;
    const gains = this.stateGains(output.form);
    const shares = zeroVector(2 * gains.length);
    let next = 0;
    for (const { mode } of this.motions) {
      for (const vector of mode.right) {
        const { re, im } = dot(vector, gains);
        shares[next++] = re;
        shares[next++] = im;
      }
    }
    return (output.shares = shares);
  }

  /** The volts at one node for each ampere of direct current put into another. */
  resistance(from: number, to: number): number {
    const { dc } = this;
    if (dc.sign === 0) return 0;
    if (dc.leaders[from] !== GROUND) return dc.leaders[from] === dc.leaders[to] ? Infinity : 0;
    return dc.voltage(to, GROUND).gainOf(slotOfTerminal(from)) + 0;
  }

  /** With capacitors open and inductors shorted, and a way to put a current into each node. */
  private get dc(): Network {
    if (this.knownDc) return this.knownDc;
    const { layout, settings } = this;
    const links = this.branches.slice(0, layout.slots.length).map((branch): Branch => {
      if (branch.kind === 'capacitor') return { ...branch, kind: 'conductance', value: 0 };
      return branch.kind === 'inductor' ? { ...branch, kind: 'conductance', value: SHORT_SIEMENS } : branch;
    });
    const drivers = settings.slice(0, layout.nodes).map((siemens, node) => groundedBranch(node, siemens, -1));
    return (this.knownDc = new Network(layout, [...links, ...drivers]));
  }

  private formOf(index: number): Form {
    const { network, layout } = this;
    if (index < layout.terminals) return network.voltage(index, GROUND);
    const link = Math.floor((index - layout.terminals) / 3);
    if (index === this.currentIndex(link)) return network.current(link);
    if (index === this.controlIndex(link)) return network.control(link);
    return network.voltage(this.branches[link].a, this.branches[link].b);
  }

  private stateGains({ slots, factors }: Form): number[] {
    const { states } = this.network;
    const picked = zeroVector(states.length);
    // Both lists rise.
    for (let k = 0, next = 0; k < states.length; k++) {
      const slot = this.layout.slots[states[k]];
      while (next < slots.length && slots[next] < slot) next++;
      if (next < slots.length && slots[next] === slot) picked[k] = factors[next];
    }
    return picked;
  }

  private findMotions(): Motion[] {
    const { network, branches, layout } = this;
    if (network.states.length === 0) return [];
    const matrix = network.slopes.map((slope) => this.stateGains(slope));
    const reciprocal = branches.every(
      ({ kind, value, gain }) => kind !== 'inductor' && value >= 0 && gain === 0,
    );
    const groupsAmong = (some: readonly Branch[]) =>
      looseGroups(layout.nodes, some.filter(ties)).filter((leader, node) => leader === node).length;
    const trapped = () =>
      groupsAmong(branches.filter(({ kind }) => kind !== 'capacitor')) - groupsAmong(branches);
    const modes = reciprocal ? reciprocalModesOf(matrix, this.capacitance(), trapped()) : modesOf(matrix);
    let coordinates = 0;
    return modes.map((mode) => new Motion(mode, (coordinates += mode.right.length) - mode.right.length));
  }

  /** Of the independent states, with the capacitors that depend on them. */
  private capacitance(): Matrix {
    const capacitors = this.branches.flatMap(({ kind, value }, link) =>
      kind === 'capacitor' ? { value, gains: this.stateGains(this.output(this.acrossIndex(link)).form) } : [],
    );
    const charges = capacitors.map(({ value, gains }) => gains.map((gain) => value * gain));
    return product(transpose(capacitors.map(({ gains }) => gains)), charges);
  }
}

/** An element's present law, between its terminals. */
export function branchOf(element: Element, a: number, b: number, slot: number, taps: readonly Tap[]): Branch {
  const { kind, value, offset = 0, gain = 0, drive = 0 } = element.law;
  // A current that follows its own voltage is a conductance, which may join the tree.
  const own = kind === 'conductance' && gain !== 0 ? ownGainOf(taps, a, b) : undefined;
  if (own !== undefined) return { kind, value: value + gain * own, offset, gain: 0, drive, a, b, taps, slot };
  return { kind, value, offset, gain, drive, a, b, taps, slot };
}

/** The factor by which a control is the voltage from one terminal to another, if that is all it is. */
export function ownGainOf(taps: readonly Tap[], a: number, b: number): number | undefined {
  if (taps.some(({ index, isCurrent }) => isCurrent || (index !== a && index !== b))) return undefined;
  const gainAt = (terminal: number) =>
    taps.reduce((sum, { index, gain }) => sum + (index === terminal ? gain : 0), 0);
  return gainAt(a) === -gainAt(b) ? gainAt(a) : undefined;
}

/** An island keeps topologies of about this many bytes in all. */
const MOST_BYTES = 200e6;
const MOST_TOPOLOGIES = 8192;

const bytesOf = ({ branches, network: { states } }: Topology) =>
  3000 + branches.length * (700 + 30 * states.length) + 50 * states.length ** 2;

/** Keeps the topologies that an island has had, since switches, drivers and segments keep coming back to a few. */
export class TopologyCache {
  private readonly kept = new Map<number, Topology>();
  private bytes = 0;
  /** A push-pull output changes only the inputs, so the topology is often the same as before. */
  private latest: Topology | undefined = undefined;
  /** Make a key of the settings. */
  private readonly weights: readonly number[];

  constructor(
    { nodes, slots }: Layout,
    private readonly make: (settings: readonly number[]) => Topology,
  ) {
    this.weights = zeroVector(nodes + slots.length).map((_, i) => 1 / (i + Math.PI));
  }

  get(settings: readonly number[]): Topology {
    const { latest } = this;
    return latest && sameVector(latest.settings, settings) ? latest : (this.latest = this.find(settings));
  }

  private find(settings: readonly number[]): Topology {
    const { weights } = this;
    let sum = 0;
    for (let i = 0; i < settings.length; i++) sum += settings[i] * weights[i];
    const known = this.kept.get(sum);
    if (known && sameVector(known.settings, settings)) return known;
    if (this.kept.size >= MOST_TOPOLOGIES || this.bytes > MOST_BYTES) {
      for (const { neighbours } of this.kept.values()) neighbours.fill(undefined);
      this.kept.clear();
      this.bytes = 0;
    }
    const topology = this.make(settings.slice());
    this.kept.set(sum, topology);
    this.bytes += bytesOf(topology);
    return topology;
  }
}
