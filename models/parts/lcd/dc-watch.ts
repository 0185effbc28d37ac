import { seconds, type Scope, type Time, type Timer } from 'pinwave';
import type { Crossing } from './load';
import { isWaveform, type Source } from './interval';

/** D.c. is lasting once its mean, through a low-pass this slow, passes the limit: 5 V does so in 0.2 s. */
const AVERAGING = seconds(10);
const LIMIT_VOLTS = 0.1;

/** To the nanovolt, so that the same steps in another order give the same mean. */
function meanOf(source: Source): number {
  if (!isWaveform(source)) return source?.volts ?? NaN;
  let sum = 0;
  for (const { volts } of source.steps) sum += volts;
  return Math.round((sum / source.steps.length) * 1e9) / 1e9;
}

/** Tells of the first cell to suffer lasting d.c. A balanced drive needs no events. */
export class DcWatch {
  private sources: readonly Source[] = [];
  private readonly lineMeans: number[] = [];
  /** For each cell: the mean of its drive, and the low-pass as it was at `since`. */
  private readonly cellMeans: number[];
  private readonly levels: number[];
  private since: Time = 0;
  private readonly timer: Timer;
  private worst = 0;
  private reported = false;

  constructor(
    private readonly owner: Scope,
    private readonly cells: readonly Crossing[],
    report: (cell: number) => void,
  ) {
    this.cellMeans = cells.map(() => 0);
    this.levels = cells.map(() => 0);
    this.timer = owner.timer(() => {
      this.reported = true;
      report(this.worst);
    });
  }

  follow(sources: readonly Source[]): void {
    let changed = false;
    for (let line = 0; line < sources.length; line++) {
      if (sources[line] === this.sources[line]) continue;
      const mean = meanOf(sources[line]);
      changed ||= mean !== this.lineMeans[line];
      this.lineMeans[line] = mean;
    }
    this.sources = sources;
    if (changed && !this.reported) this.predict();
  }

  private predict(): void {
    const { cellMeans, levels, lineMeans } = this;
    const now = this.owner.now();
    const left = Math.exp((this.since - now) / AVERAGING);
    this.since = now;
    let soonest = Infinity;
    this.cells.forEach(({ com, seg }, n) => {
      levels[n] = cellMeans[n] + (levels[n] - cellMeans[n]) * left;
      const mean = (cellMeans[n] = lineMeans[com] - lineMeans[seg] || 0);
      if (Math.abs(mean) <= LIMIT_VOLTS) return;
      const ratio = (mean - levels[n]) / (mean - Math.sign(mean) * LIMIT_VOLTS);
      if (ratio < soonest) [soonest, this.worst] = [ratio, n];
    });
    if (soonest === Infinity) this.timer.cancel();
    else this.timer.after(Math.ceil(AVERAGING * Math.log(Math.max(1, soonest))));
  }
}
