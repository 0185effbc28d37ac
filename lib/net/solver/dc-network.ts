import { zeros } from './matrix';

/** Where no node is meant: a rail, or the voltage behind a driver. */
export const REFERENCE = -1;

/** A conductance or a capacitance between two nodes, or a node and the reference. */
export interface Edge {
  readonly a: number;
  readonly b: number;
  readonly value: number;
}

interface Star {
  /** All that the node conducts, once the nodes before it have been eliminated. */
  readonly siemens: number;
  /** The later nodes that it reaches, and what part of that goes to each. */
  readonly arms: readonly { readonly node: number; readonly share: number }[];
}

/**
 * A network of conductances, factorized by star-mesh transforms. They never subtract, so a milliohm beside a
 * gigaohm loses nothing, and a node without a path to the reference shows as an exact zero.
 */
export class DcNetwork {
  /** For each node, whether no direct current can flow from it to the reference. */
  readonly isolated: boolean[] = [];
  /** How many separate groups the isolated nodes form. */
  readonly isolatedGroups: number;
  private readonly stars: Star[] = [];

  constructor(size: number, conductances: readonly Edge[]) {
    const between = zeros(size);
    const leaks = new Float64Array(size);
    for (const { a, b, value } of conductances) {
      if (a === b) continue;
      if (a === REFERENCE || b === REFERENCE) leaks[Math.max(a, b)] += value;
      else between[Math.min(a, b)][Math.max(a, b)] += value;
    }
    between.forEach((row, k) => {
      const siemens = row.reduce((sum, value) => sum + value, leaks[k]);
      const arms = [];
      for (let node = k + 1; node < size; node++) {
        if (row[node] === 0) continue;
        const share = row[node] / siemens;
        arms.push({ node, share });
        leaks[node] += share * leaks[k];
        for (let j = node + 1; j < size; j++) between[node][j] += share * row[j];
      }
      this.stars.push({ siemens, arms });
    });
    for (let k = size - 1; k >= 0; k--) {
      const { siemens, arms } = this.stars[k];
      this.isolated[k] = siemens === 0 || arms.some(({ node }) => this.isolated[node]);
    }
    this.isolatedGroups = this.stars.filter(({ siemens }) => siemens === 0).length;
  }

  /** Turns the amperes put into each node into its volts. One node of each isolated group is taken as 0 V. */
  solve(values: number[]): void {
    const { stars } = this;
    for (let k = 0; k < stars.length; k++) {
      for (const { node, share } of stars[k].arms) values[node] += share * values[k];
    }
    for (let k = stars.length - 1; k >= 0; k--) {
      const { siemens, arms } = stars[k];
      values[k] = siemens === 0 ? 0 : values[k] / siemens;
      for (const { node, share } of arms) values[k] += share * values[node];
    }
  }

  /** The volts at one node for each ampere put into another. */
  resistance(from: number, to: number): number {
    const values = this.stars.map((_, node) => (node === from ? 1 : 0));
    if (this.isolated[from]) return this.lastOfGroup(from) === this.lastOfGroup(to) ? Infinity : 0;
    this.solve(values);
    return values[to];
  }

  private lastOfGroup(node: number): number {
    const [arm] = this.stars[node].arms;
    return arm ? this.lastOfGroup(arm.node) : node;
  }
}
