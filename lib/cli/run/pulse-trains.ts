import type { Duration, Time } from 'pinwave';

/** Periods that look alike, and that come in one or more unbroken runs. */
export interface PulseTrain {
  readonly start: Time;
  runs: number;
  periods: number;
  /** Of all its periods together. */
  length: Duration;
  high: Duration;
}

const SHORTEST_RUN = 3;
/** Data has short runs by chance. */
const CONVINCING_RUN = 16;
const MOST_KEPT = 6;
/** As a part of the period. One step of an 8-bit PWM is more than this. */
const TOLERANCE = 0.001;

function fits(train: PulseTrain, length: Duration, high: Duration): boolean {
  const slack = Math.max(1, length * TOLERANCE);
  return (
    Math.abs(train.length / train.periods - length) <= slack &&
    Math.abs(train.high / train.periods - high) <= slack
  );
}

/** Finds the longest pulse trains among a pin's periods, in constant memory. */
export class PulseTrains {
  private readonly kept: PulseTrain[] = [];
  private run: PulseTrain | undefined;
  private droppedRuns = 0;
  private periods = 0;
  private steadyPeriods = 0;

  add(start: Time, length: Duration, high: Duration): void {
    const { run } = this;
    this.periods++;
    if (run && fits(run, length, high)) {
      run.periods++;
      run.length += length;
      run.high += high;
      return;
    }
    this.endRun();
    this.run = { start, runs: 1, periods: 1, length, high };
  }

  /** Those worth telling, in their order. A pin is regular if they account for most of its periods. */
  finish(): { isRegular: boolean; trains: readonly PulseTrain[]; otherRuns: number } {
    this.endRun();
    if (this.steadyPeriods > this.periods / 2) {
      return { isRegular: true, trains: this.kept, otherRuns: this.droppedRuns };
    }
    const trains = this.kept.filter(({ periods, runs }) => periods / runs >= CONVINCING_RUN);
    return { isRegular: false, trains, otherRuns: 0 };
  }

  private endRun(): void {
    const { run, kept } = this;
    this.run = undefined;
    if (!run || run.periods < SHORTEST_RUN) return;
    this.steadyPeriods += run.periods;
    const same = kept.find((train) => fits(train, run.length / run.periods, run.high / run.periods));
    if (same) for (const sum of ['runs', 'periods', 'length', 'high'] as const) same[sum] += run[sum];
    else if (kept.push(run) > MOST_KEPT) this.dropShortest();
  }

  private dropShortest(): void {
    const shortest = Math.min(...this.kept.map(({ length }) => length));
    const index = this.kept.findLastIndex(({ length }) => length === shortest);
    this.droppedRuns += this.kept.splice(index, 1)[0].runs;
  }
}
