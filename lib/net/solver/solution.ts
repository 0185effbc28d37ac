import type { Time } from '../../kernel/time';
import { Curve, FLOATING, NEGLIGIBLE_VOLTS } from './curve';
import type { Decay } from './decays';
import type { Layout, Topology } from './topology';

/** Every voltage of an island from one change to the next: the d.c. solution, plus modes that die away. */
export class Solution {
  private readonly settled: number[];
  private readonly weights: number[] = [];

  constructor(
    readonly start: Time,
    { nodes, links }: Layout,
    readonly topology: Topology,
    /** For each terminal, the volts of a rail or those behind a node's drivers. */
    drives: readonly number[],
    /** For each link, the volts of its own: a capacitor's present ones, or a diode's drop. */
    biases: readonly number[],
  ) {
    const { siemens, dc, modes } = topology;
    const settled = (this.settled = drives.slice());
    for (let node = 0; node < nodes; node++) settled[node] *= siemens[node];
    for (let link = 0; link < links.length; link++) {
      const { a, b } = links[link];
      if (a === b) continue;
      const conductance = siemens[nodes + link];
      if (a < nodes) settled[a] += conductance * ((b < nodes ? 0 : drives[b]) + biases[link]);
      if (b < nodes) settled[b] += conductance * ((a < nodes ? 0 : drives[a]) - biases[link]);
    }
    dc.solve(settled);

    // Projecting charges, not voltages, also shares them out rightly when a rail jumps behind a capacitor.
    for (const { charges } of modes) {
      let weight = 0;
      for (let link = 0, capacitor = 0; link < links.length; link++) {
        const { a, b, farads } = links[link];
        if (farads > 0) weight += charges[capacitor++] * (biases[link] - (settled[a] - settled[b]));
      }
      this.weights.push(weight);
    }
  }

  voltageOf(node: number): Curve {
    return this.topology.floating[node] ? FLOATING : this.curve(this.settled[node], node, Infinity);
  }

  across({ a, b }: { readonly a: number; readonly b: number }): Curve {
    return this.curve(this.settled[a] - this.settled[b], a, b);
  }

  private curve(settled: number, plus: number, minus: number): Curve {
    const { modes } = this.topology;
    const decays: Decay[] = [];
    let final = settled;
    for (let k = 0; k < modes.length; k++) {
      const { shape, rate } = modes[k];
      const size = this.weights[k] * (at(shape, plus) - at(shape, minus));
      if (rate === 0) final += size;
      else if (Math.abs(size) > NEGLIGIBLE_VOLTS) decays.push({ size, rate });
    }
    return new Curve(this.start, final, decays);
  }
}

/** Rails take no part in a mode. */
const at = (shape: readonly number[], terminal: number) => (terminal < shape.length ? shape[terminal] : 0);
