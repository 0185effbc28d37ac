import type { Drive } from 'pinwave';

/** A cell's two electrodes, as places in the list of all COM and SEG lines. */
export interface Crossing {
  readonly com: number;
  readonly seg: number;
}

/** What is on each line at one moment; undefined where it floats. */
export type Drives = readonly (Drive | undefined)[];

/**
 * Gives the matrix of time constants, as a function: from a change of each cell's voltage to the V·ns by which
 * each cell lags meanwhile. That is the charge through each line times the resistances that it passes.
 */
export function lagsOf(cells: readonly Crossing[], farads: number, drives: Drives) {
  const networks = [...new Set(drives.map((drive) => drive?.tap?.network))].filter(
    (one) => one !== undefined,
  );
  const ownOhms = drives.map(
    (drive) => (drive?.ohms ?? 0) - (drive?.tap?.network[drive.tap.index][drive.tap.index] ?? 0),
  );
  const sharers = networks.map((network) => ({
    network,
    users: drives.flatMap((drive, line) =>
      drive?.tap?.network === network ? [{ line, tap: drive.tap.index }] : [],
    ),
  }));

  return (changes: readonly number[]): number[] => {
    const charges = ownOhms.map(() => 0);
    for (let n = 0; n < cells.length; n++) {
      charges[cells[n].com] += farads * changes[n];
      charges[cells[n].seg] -= farads * changes[n];
    }
    const lags = ownOhms.map((ohms, line) => ohms * charges[line]);
    for (const { network, users } of sharers) {
      const drawn = network.map(() => 0);
      for (const { line, tap } of users) drawn[tap] += charges[line];
      const sags = network.map((row) => row.reduce((sum, ohms, tap) => sum + ohms * drawn[tap], 0));
      for (const { line, tap } of users) lags[line] += sags[tap];
    }
    return changes.map((_, n) => {
      const { com, seg } = cells[n];
      return drives[com] && drives[seg] ? 1e9 * (lags[com] - lags[seg]) : 0;
    });
  };
}
