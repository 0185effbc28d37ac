import type { Drive } from 'pinwave';
import { zeros } from './vectors';

/** A cell's two electrodes, as places in the list of all COM and SEG lines. */
export interface Crossing {
  readonly com: number;
  readonly seg: number;
}

/** What is on each line at one moment; undefined where it floats. */
export type Drives = readonly (Drive | undefined)[];

/** The lines that hang on one divider, and the tap of each. */
interface Divider {
  readonly network: readonly (readonly number[])[];
  readonly lines: number[];
  readonly taps: number[];
}

/**
 * Gives the matrix of time constants, as a function: from a change of each cell's voltage to the V·ns by which
 * each cell lags meanwhile. That is the charge through each line times the resistances that it passes.
 */
export function lagsOf(
  cells: readonly Crossing[],
  counts: readonly number[],
  farads: number,
  drives: Drives,
) {
  // The SEG line of a lumped column stands for so many lines in parallel.
  const parallel = zeros(drives.length);
  for (let n = 0; n < cells.length; n++) {
    parallel[cells[n].com] = 1;
    parallel[cells[n].seg] = counts[n];
  }
  const ownOhms = zeros(drives.length);
  const dividers: Divider[] = [];
  for (let line = 0; line < drives.length; line++) {
    const drive = drives[line];
    if (drive === undefined || parallel[line] === 0) continue;
    ownOhms[line] = drive.ohms / parallel[line];
    if (drive.tap === undefined) continue;
    const { network, index } = drive.tap;
    ownOhms[line] -= network[index][index] / parallel[line];
    let divider = dividers.find((each) => each.network === network);
    if (divider === undefined) dividers.push((divider = { network, lines: [], taps: [] }));
    divider.lines.push(line);
    divider.taps.push(index);
  }

  return (changes: readonly number[]): number[] => {
    const charges = zeros(drives.length);
    for (let n = 0; n < cells.length; n++) {
      const charge = counts[n] * farads * changes[n];
      charges[cells[n].com] += charge;
      charges[cells[n].seg] -= charge;
    }
    const lineLags = zeros(drives.length);
    for (let line = 0; line < drives.length; line++) lineLags[line] = ownOhms[line] * charges[line];
    for (const divider of dividers) addSags(lineLags, divider, charges);
    const lags = zeros(cells.length);
    for (let n = 0; n < cells.length; n++) {
      const { com, seg } = cells[n];
      if (drives[com] !== undefined && drives[seg] !== undefined)
        lags[n] = 1e9 * (lineLags[com] - lineLags[seg]);
    }
    return lags;
  };
}

function addSags(lags: number[], { network, lines, taps }: Divider, charges: readonly number[]): void {
  const drawn = zeros(network.length);
  for (let k = 0; k < lines.length; k++) drawn[taps[k]] += charges[lines[k]];
  const sags = zeros(network.length);
  for (let i = 0; i < sags.length; i++) {
    for (let tap = 0; tap < drawn.length; tap++) sags[i] += network[i][tap] * drawn[tap];
  }
  for (let k = 0; k < lines.length; k++) lags[lines[k]] += sags[taps[k]];
}
