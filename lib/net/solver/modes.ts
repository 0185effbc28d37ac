import { REFERENCE, type Edge } from './dc-network';
import { Groups } from './groups';
import { eigenpairs, zeros, type Matrix } from './matrix';

/** A pattern of node voltages that keeps its shape while it dies away. */
export interface Mode {
  /** Per nanosecond; 0 for charge that has nowhere to go. */
  readonly rate: number;
  /** Scaled so that the sum of C·ΔV² over the capacitors is 1. */
  readonly shape: readonly number[];
}

export interface RcNetwork {
  /** The nodes that are free to move; the others count as the reference. */
  readonly free: readonly boolean[];
  readonly conductances: readonly Edge[];
  readonly capacitances: readonly Edge[];
  /** How many charges are trapped. Their rates must be exactly 0, whatever rounding makes of them. */
  readonly trapped: number;
}

/** The solutions of `C v' + G v = 0`, the slowest first. */
export function modesOf({ free, conductances, capacitances, trapped }: RcNetwork): Mode[] {
  if (capacitances.length === 0) return [];
  const { terms, instant, count } = chooseVariables(free, capacitances);
  const g = assemble(count, conductances, terms);
  const c = assemble(count, capacitances, terms);
  for (let k = 0; k < instant; k++) {
    for (let i = k + 1; i < count; i++) {
      const share = g[k][i] / g[k][k];
      if (share !== 0) for (let j = k + 1; j < count; j++) g[i][j] -= share * g[k][j];
    }
  }

  const states = (matrix: Matrix) => matrix.slice(instant).map((row) => row.slice(instant));
  return eigenpairs(states(g), states(c)).map(({ value, vector }, index) => {
    const x = new Float64Array(count);
    x.set(vector, instant);
    for (let k = instant - 1; k >= 0; k--) {
      for (let j = k + 1; j < count; j++) x[k] -= (g[k][j] * x[j]) / g[k][k];
    }
    const shape = terms.map((variables) => variables.reduce((sum, variable) => sum + x[variable], 0));
    return { rate: index < trapped ? 0 : Math.max(0, value * 1e-9), shape };
  });
}

/**
 * Nodes that capacitors join, but not to the reference, can jump together. Their leader's voltage is one of
 * the first `instant` variables, which have no memory; the others are measured from it. `terms` lists, for
 * each node, the variables that add up to its voltage.
 */
function chooseVariables(free: readonly boolean[], capacitances: readonly Edge[]) {
  const groups = new Groups<number>();
  for (const { a, b } of capacitances) groups.join(free[a] ? a : REFERENCE, free[b] ? b : REFERENCE);
  const nodes = free.flatMap((isFree, node) => (isFree ? [node] : []));
  const loose = (node: number) => !groups.together(node, REFERENCE);
  const leaders = nodes.filter((node) => loose(node) && groups.leader(node) === node);
  const order = [...leaders, ...nodes.filter((node) => !leaders.includes(node))];
  const terms = free.map((isFree, node) => {
    if (!isFree) return [];
    return [...new Set(loose(node) ? [node, groups.leader(node)] : [node])].map((n) => order.indexOf(n));
  });
  return { terms, instant: leaders.length, count: order.length };
}

function assemble(count: number, edges: readonly Edge[], terms: readonly number[][]): Matrix {
  const matrix = zeros(count);
  for (const { a, b, value } of edges) {
    const [plus, minus] = [terms[a], b === REFERENCE ? [] : terms[b]];
    const signed = [
      ...plus.filter((variable) => !minus.includes(variable)).map((variable) => [variable, 1]),
      ...minus.filter((variable) => !plus.includes(variable)).map((variable) => [variable, -1]),
    ];
    for (const [i, left] of signed) for (const [j, right] of signed) matrix[i][j] += left * right * value;
  }
  return matrix;
}
