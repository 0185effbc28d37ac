import type { Drive } from 'pinwave';

/** A cell's two electrodes, as places in the list of all COM and SEG lines. */
export interface Crossing {
  readonly com: number;
  readonly seg: number;
}

/** What is on each line at one moment; undefined where it floats. */
export type Drives = readonly (Drive | undefined)[];

/** The voltage that each cell settles at. A cell on a floating line takes none. */
export function voltsAcross(cells: readonly Crossing[], drives: Drives): number[] {
  return cells.map(({ com, seg }) => (drives[com]?.volts ?? NaN) - (drives[seg]?.volts ?? NaN) || 0);
}

/**
 * The V²·ns that each cell misses while it charges from one voltage to the next.
 *
 * The area between a line's voltage and its final value is exactly the resistances times the charges that pass
 * through them, whatever the shape of the curve. The area of the square follows by taking that shape as one
 * exponential, which is exact in the sum over all cells.
 */
export function chargingLoss(
  cells: readonly Crossing[],
  farads: number,
  drives: Drives,
  from: readonly number[],
  to: readonly number[],
): number[] {
  const nanocoulombs = drives.map(() => 0);
  cells.forEach(({ com, seg }, n) => {
    const charge = farads * 1e9 * (to[n] - from[n]);
    nanocoulombs[com] += charge;
    nanocoulombs[seg] -= charge;
  });
  const lags = lagsOf(drives, nanocoulombs);
  return cells.map(({ com, seg }, n) => (lags[com] - lags[seg]) * (2 * to[n] - (to[n] - from[n]) / 2));
}

/** In V·ns, for each line. */
function lagsOf(drives: Drives, nanocoulombs: readonly number[]): number[] {
  const tapLags = new Map<unknown, number[]>();
  drives.forEach((drive, line) => {
    if (!drive?.tap) return;
    const { network, index } = drive.tap;
    const lags = tapLags.get(network) ?? network.map(() => 0);
    tapLags.set(network, lags);
    for (let tap = 0; tap < lags.length; tap++) lags[tap] += network[index][tap] * nanocoulombs[line];
  });
  return drives.map((drive, line) => {
    if (!drive?.tap) return (drive?.ohms ?? 0) * nanocoulombs[line];
    const { network, index } = drive.tap;
    return (drive.ohms - network[index][index]) * nanocoulombs[line] + (tapLags.get(network)?.[index] ?? 0);
  });
}

/**
 * The RMS that is left of an unloaded mean square after a mean loss. While cells settle within a slot the loss
 * is simply taken off. The tanh carries on from there as one RC under a square wave does.
 */
export function loadedRms(square: number, loss: number): number {
  if (!(square > 0)) return 0;
  return Math.sqrt(Math.max(0, square - loss * Math.tanh(square / Math.abs(loss))));
}
