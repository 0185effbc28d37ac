import { DcNetwork, REFERENCE, type Edge } from './dc-network';
import { Groups } from './groups';
import { modesOf, type Mode } from './modes';

/** An island as numbers. Its terminals are its nodes, counted from 0, and then the rails that it touches. */
export interface Layout {
  readonly nodes: number;
  readonly links: readonly { readonly a: number; readonly b: number; readonly farads: number }[];
}

/** All that follows from an island's conductances, whatever the voltages: the costly part of a solution. */
export class Topology {
  readonly dc: DcNetwork;
  readonly modes: readonly Mode[];
  /** For each node, whether not even a capacitor ties it to a rail or a driver. */
  readonly floating: readonly boolean[];
  /** False if rounding has swallowed a conductance whole. */
  readonly sound: boolean;

  constructor(
    { nodes, links }: Layout,
    /** Of each node's drivers, then of each link. */
    readonly siemens: readonly number[],
  ) {
    const nodeOf = (terminal: number) => (terminal < nodes ? terminal : REFERENCE);
    const edge = (a: number, b: number, value: number): Edge[] =>
      value > 0 ? [{ a: nodeOf(a), b: nodeOf(b), value }] : [];
    const indexes = Array.from({ length: nodes }, (_, node) => node);
    const conductances = [
      ...indexes.flatMap((node) => edge(node, REFERENCE, siemens[node])),
      ...links.flatMap(({ a, b }, link) => edge(a, b, siemens[nodes + link])),
    ];
    const capacitances = links.flatMap(({ a, b, farads }) => edge(a, b, farads));
    const groups = new Groups<number>();
    for (const { a, b } of [...conductances, ...capacitances]) groups.join(a, b);

    this.dc = new DcNetwork(nodes, conductances);
    this.floating = indexes.map((node) => !groups.together(node, REFERENCE));
    // Currents still flow within a floating group, so it is solved with its leader held.
    const free = indexes.map((node) => !this.floating[node] || groups.leader(node) !== node);
    const trapped = this.dc.isolatedGroups - free.filter((isFree) => !isFree).length;
    this.modes = modesOf({ free, conductances, capacitances, trapped });
    this.sound = this.modes.every(({ rate, shape }) => [rate, ...shape].every(Number.isFinite));
  }
}

const MOST_KEPT = 256;

/** Keeps the topologies that an island has had, since switches and drivers keep coming back to a few. */
export class TopologyCache {
  private readonly kept = new Map<number, Topology>();

  constructor(private readonly layout: Layout) {}

  get(siemens: readonly number[]): Topology {
    let sum = 0;
    for (let i = 0; i < siemens.length; i++) sum += siemens[i] / (i + Math.PI);
    const known = this.kept.get(sum);
    if (known?.siemens.every((value, i) => value === siemens[i])) return known;
    if (this.kept.size === MOST_KEPT) this.kept.clear();
    const topology = new Topology(this.layout, [...siemens]);
    this.kept.set(sum, topology);
    return topology;
  }
}
