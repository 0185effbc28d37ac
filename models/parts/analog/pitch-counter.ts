import { ms, type Frequency, type ReadonlySignal, type Scope, type Time, type Timer } from 'pinwave';

/** Slower edges are clicks. */
const LONGEST_PERIOD = ms(50);
/** The pitch is a mean over whole periods for at least this long, so that the jitter of software does not show. */
const GATE_TIME = ms(10);
const SILENT_PERIODS = 2.5;
/** A tone begins with two periods that agree this well. One with more jitter is taken as it is after some tries. */
const ONSET = { tolerance: 0.01, tries: 8 };

/** The periods that are being counted. */
interface Gate {
  /** The signal whose rises mark them. */
  readonly side: ReadonlySignal<boolean>;
  start: Time;
  periods: number;
  lastRise: Time;
  triesLeft: number;
}

/** Counts the rises of whichever signal moves first, and reports each new pitch in whole hertz, or 0 for silence. */
export class PitchCounter {
  readonly #silence: Timer;
  #gate: Gate | undefined;
  #pitch = 0;
  /** The middle of the gate before, if that had another pitch. */
  #changedAt: Time | undefined;

  constructor(
    private readonly part: Scope,
    sides: readonly ReadonlySignal<boolean>[],
    private readonly onPitch: (pitch: Frequency, since: Time) => void,
  ) {
    this.#silence = part.timer(() => {
      if (this.#gate && this.#pitch > 0) this.#setPitch(0, this.#gate.lastRise);
      this.#gate = undefined;
    });
    for (const side of sides) part.on(side.rise$, () => this.#count(side));
  }

  #count(side: ReadonlySignal<boolean>): void {
    const [gate, now] = [this.#gate, this.part.now()];
    if (gate === undefined) {
      this.#gate = { side, start: now, periods: 0, lastRise: now, triesLeft: ONSET.tries };
      this.#silence.after(LONGEST_PERIOD);
      return;
    }
    if (gate.side !== side || now === gate.lastRise) return;
    const uneven = Math.abs((now - gate.lastRise) / (gate.lastRise - gate.start) - 1) > ONSET.tolerance;
    if (this.#pitch === 0 && gate.periods === 1 && uneven && gate.triesLeft-- > 0) gate.start = gate.lastRise;
    else gate.periods++;
    gate.lastRise = now;
    const period = (now - gate.start) / gate.periods;
    this.#silence.after(Math.ceil(Math.min(LONGEST_PERIOD, SILENT_PERIODS * period)));
    if (gate.periods < 2 || (this.#pitch > 0 && now - gate.start < GATE_TIME)) return;
    this.#closeGate(Math.round(1e9 / period), gate.start, now);
    gate.start = now;
    gate.periods = 0;
  }

  /** The gate in which a note changes has a pitch between the two, so the gate after it decides. */
  #closeGate(pitch: Frequency, start: Time, end: Time): void {
    if (pitch === this.#pitch) this.#changedAt = undefined;
    else if (this.#pitch === 0) this.#setPitch(pitch, start);
    else if (this.#changedAt === undefined) this.#changedAt = Math.round((start + end) / 2);
    else this.#setPitch(pitch, this.#changedAt);
  }

  #setPitch(pitch: Frequency, since: Time): void {
    this.#changedAt = undefined;
    this.onPitch((this.#pitch = pitch), since);
  }
}
