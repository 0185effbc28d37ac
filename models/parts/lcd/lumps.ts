import type { Crossing, Drives } from './load';

/** The cells on one SEG line. Two columns with the same `shape` cross the same COM lines in the same order. */
export interface Column {
  readonly seg: number;
  readonly cells: readonly number[];
  readonly shape: number;
}

/**
 * A smaller panel that behaves as the whole one does. Columns of one shape, under one drive and at the same
 * voltages, stay alike, so one of them stands for all. A multiplexed panel of any size has only a few kinds.
 */
export interface Lumps {
  readonly cells: readonly Crossing[];
  /** For each of those cells: its voltage, and how many of the panel's it stands for. */
  readonly volts: readonly number[];
  readonly counts: readonly number[];
  /** For each cell of the panel, the one that stands for it. */
  readonly lumpOf: readonly number[];
}

/** Columns with different pasts come this close soon after they get the same drive. */
const ALIKE_VOLTS = 1e-9;

export function columnsOf(cells: readonly Crossing[]): Column[] {
  const shapes: string[] = [];
  return [...new Set(cells.map(({ seg }) => seg))].map((seg) => {
    const own = [...cells.keys()].filter((n) => cells[n].seg === seg);
    own.sort((a, b) => cells[a].com - cells[b].com);
    const coms = own.map((n) => cells[n].com).join();
    if (!shapes.includes(coms)) shapes.push(coms);
    return { seg, cells: own, shape: shapes.indexOf(coms) };
  });
}

export function lumpsOf(
  panel: { readonly cells: readonly Crossing[]; readonly columns: readonly Column[] },
  drives: Drives,
  cellVolts: readonly number[],
): Lumps {
  const cells: Crossing[] = [];
  const volts: number[] = [];
  const counts: number[] = [];
  const lumpOf = Array<number>(panel.cells.length);
  const kinds: Column[] = [];
  for (const column of panel.columns) {
    const kind = kinds.find((other) => areAlike(column, other, drives, cellVolts));
    if (!kind) kinds.push(column);
    for (let k = 0; k < column.cells.length; k++) {
      const cell = column.cells[k];
      if (kind) counts[(lumpOf[cell] = lumpOf[kind.cells[k]])]++;
      else {
        lumpOf[cell] = cells.push(panel.cells[cell]) - 1;
        volts.push(cellVolts[cell]);
        counts.push(1);
      }
    }
  }
  return { cells, volts, counts, lumpOf };
}

function areAlike(a: Column, b: Column, drives: Drives, volts: readonly number[]): boolean {
  if (a.shape !== b.shape || drives[a.seg] !== drives[b.seg]) return false;
  for (let k = 0; k < a.cells.length; k++) {
    if (Math.abs(volts[a.cells[k]] - volts[b.cells[k]]) > ALIKE_VOLTS) return false;
  }
  return true;
}
