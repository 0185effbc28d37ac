import {
  checkOptions,
  checkValue,
  formatValue,
  Module,
  ms,
  option,
  type Duration,
  type OptionRules,
  type PartView,
  type Scope,
  type Time,
} from 'pinwave';
import { OHMS, VOLTS } from '../rules';

/** The voltage of a `Supply`, and how it comes up. */
export interface SupplyOptions {
  /** The voltage against ground; 5 V by default. */
  readonly volts?: number;
  /** The internal resistance; 0 Ω by default. */
  readonly ohms?: number;
  /** The nanoseconds in which it comes up from 0 V; none by default. */
  readonly riseTime?: Duration;
}

/** A dip of a supply's voltage. */
export interface BrownOut {
  /** The voltage at the bottom of the dip. */
  readonly volts: number;
  /** The nanoseconds for which it stays at the bottom. */
  readonly duration: Duration;
  /** The nanoseconds that it takes to fall, and again to recover; none by default. */
  readonly slope?: Duration;
}

const OPTIONS: OptionRules<SupplyOptions> = { volts: VOLTS, ohms: OHMS, riseTime: option.duration };
const BROWN_OUT: OptionRules<BrownOut> = {
  volts: option.required(VOLTS),
  duration: option.required(option.duration),
  slope: option.duration,
};

/** A straight piece of the voltage's waveform. */
interface Segment {
  readonly volts: number;
  readonly duration: Duration;
}

/** A ramp is a staircase with steps no higher than this. */
const STEP_VOLTS = 0.01;
/** The workbench's slider goes a fifth beyond the first voltage. */
const SLIDER_REACH = 1.2;

/** A voltage source against ground. Each call replaces whatever it was still doing. */
export class Supply extends Module {
  /** The output. The other terminal is ground. */
  readonly pins = { out: this.pin('out', { analogName: 'out' }) };
  readonly #ohms: number;
  readonly #firstVolts: number;
  readonly #timer = this.timer(() => this.#advance());
  #volts = 0;
  /** What a brown-out recovers to. */
  #nominal = 0;
  #steps: Iterator<{ time: Time; volts: number }, void> = [].values();
  #next = this.#steps.next();

  constructor(parent: Scope, name: string, options: SupplyOptions = {}) {
    super(parent, name);
    const { volts = 5, ohms = 0, riseTime = 0 } = checkOptions(this, options, OPTIONS, Supply);
    this.#ohms = ohms;
    this.#firstVolts = volts;
    this.ramp(volts, riseTime);
  }

  /** The present voltage, before the drop across the internal resistance. */
  get volts(): number {
    return this.#volts;
  }

  /** The amperes that it delivers. */
  get current(): number {
    return this.pins.out.current;
  }

  /** Steps to a voltage at once. */
  set(volts: number): void {
    this.ramp(volts, 0);
  }

  /** Goes to a voltage in `duration` nanoseconds, along a straight line of 10 mV steps. */
  ramp(volts: number, duration: Duration): void {
    checkValue(this, 'volts', volts, VOLTS);
    checkValue(this, "a ramp's duration", duration, option.duration);
    this.#follow({ volts, duration });
    this.#nominal = volts;
  }

  /** Dips, and then returns to the voltage that was last set. */
  brownOut(options: BrownOut): void {
    const { volts, duration, slope = 0 } = checkOptions(this, options, BROWN_OUT, Supply);
    this.#follow({ volts, duration: slope }, { volts, duration }, { volts: this.#nominal, duration: slope });
  }

  /** @internal */
  view(): PartView {
    const end = SLIDER_REACH * (this.#firstVolts || 5);
    const slider = { min: Math.min(0, end), max: Math.max(0, end) };
    return {
      readings: [formatValue(this.current, 'A')],
      controls: [
        { kind: 'number', label: 'Voltage', value: this.volts, unit: 'V', slider, set: 'set' },
        { kind: 'button', label: 'Drop out for 10 ms', call: ['brownOut', { volts: 0, duration: ms(10) }] },
      ],
    };
  }

  /** Gives snapshots its voltage and current. */
  override inspect(): Record<string, unknown> {
    return { volts: this.volts, current: this.current };
  }

  #follow(...segments: Segment[]): void {
    this.#steps = staircase(this.now(), this.#volts, segments);
    this.#next = this.#steps.next();
    this.#advance();
  }

  #advance(): void {
    for (; !this.#next.done && this.#next.value.time <= this.now(); this.#next = this.#steps.next()) {
      this.#volts = this.#next.value.volts;
    }
    this.pins.out.write({ volts: this.#volts, ohms: this.#ohms });
    if (this.#next.done) this.#timer.cancel();
    else this.#timer.at(this.#next.value.time);
  }
}

/** Each step comes when the straight line gets there, so a threshold on the 10 mV grid is met on time. */
function* staircase(start: Time, from: number, segments: readonly Segment[]) {
  for (const { volts, duration } of segments) {
    const count = Math.min(duration, Math.ceil(Math.abs(volts - from) / STEP_VOLTS - 1e-9));
    for (let step = 1; step < count; step++) {
      const between = from + ((volts - from) * step) / count;
      yield { time: start + Math.round((duration * step) / count), volts: Number(between.toFixed(9)) };
    }
    start += duration;
    from = volts;
    yield { time: start, volts };
  }
}
