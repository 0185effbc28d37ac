import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Duration, Time } from 'pinwave';

/** One of ngspice's vectors over time, with straight lines between its points. */
export class SpiceTrace {
  constructor(
    readonly times: readonly Time[],
    readonly values: readonly number[],
  ) {}

  at(time: Time): number {
    const { times, values } = this;
    const found = times.findIndex((point) => point >= time);
    const i = found < 0 ? times.length - 1 : Math.max(found, 1);
    return values[i - 1] + ((values[i] - values[i - 1]) * (time - times[i - 1])) / (times[i] - times[i - 1]);
  }

  /** Each time that it passes a level, in either direction. */
  crossings(level: number): Time[] {
    const { times, values } = this;
    return times.flatMap((time, i) => {
      if (i === 0 || values[i - 1] < level === values[i] < level) return [];
      return [time - ((time - times[i - 1]) * (values[i] - level)) / (values[i] - values[i - 1])];
    });
  }
}

/** Runs a netlist from empty capacitors, and gives vectors such as `v(out)` in the order asked for. */
export function transient(netlist: string, length: Duration, vectors: readonly string[]): SpiceTrace[] {
  const rows = simulate(netlist, `tran ${length / 20_000}n ${length}n uic`, vectors);
  const times = rows.map(([seconds]) => seconds * 1e9);
  const column = (index: number) => rows.map((row) => row[index + 1]);
  return vectors.map((_, index) => new SpiceTrace(times, column(index)));
}

export function operatingPoint(netlist: string, vectors: readonly string[]): number[] {
  return simulate(netlist, 'op', vectors)[0].slice(1);
}

function simulate(netlist: string, analysis: string, vectors: readonly string[]): number[][] {
  const folder = mkdtempSync(join(tmpdir(), 'pinwave-ngspice-'));
  try {
    const control = [
      'set wr_singlescale',
      'set numdgt=12',
      analysis,
      `wrdata out ${vectors.join(' ')}`,
      'quit',
    ];
    const lines = [
      'crosscheck',
      ...netlist.split('\n'),
      '.options reltol=1e-6',
      '.control',
      ...control,
      '.endc',
    ];
    writeFileSync(join(folder, 'in.cir'), [...lines.map((line) => line.trim()), '.end\n'].join('\n'));
    execFileSync('ngspice', ['-b', 'in.cir'], { cwd: folder, stdio: 'pipe' });
    const rows = readFileSync(join(folder, 'out'), 'utf8').trim().split('\n');
    return rows.map((row) => row.trim().split(/\s+/).map(Number));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** The largest difference between two lists, as a fraction of ngspice's value. NaN if they do not pair up. */
export function worstError(ours: readonly number[], theirs: readonly number[]): number {
  if (ours.length === 0 || ours.length !== theirs.length) return NaN;
  return Math.max(...ours.map((value, i) => Math.abs(value / theirs[i] - 1)));
}
