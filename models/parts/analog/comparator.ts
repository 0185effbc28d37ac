import {
  checkOptions,
  declareDiagnostic,
  exceeds,
  formatValue,
  Module,
  option,
  Power,
  voltageOf,
  type Duration,
  type OptionRules,
  type PartSummary,
  type PartView,
  type Pin,
  type Scope,
  type SupplyPins,
  type Time,
  type Timer,
} from 'pinwave';
import { DelayedOutput } from '../digital/delayed-output';
import { readout, voltsOrFloating } from '../views/readout';
import { rateInputs } from './input-ratings';
import { LEAD, onceWired } from './leads';
import { HEATING_TIME, MAX_AMPERES, MAX_VOLTS } from './ratings';

/** The behaviour and the ratings of a `Comparator`. A rating of Infinity is not checked. */
export interface ComparatorOptions {
  /** The volts between the two points at which it switches; none by default. */
  readonly hysteresis?: number;
  /** The nanoseconds from a crossing until the output changes; none by default. A shorter pulse does not get through. */
  readonly delay?: Duration;
  /** Whether the output only pulls low, as an LM393's does; false by default. */
  readonly openDrain?: boolean;
  /** The highest voltage from `VCC` to `GND`, and at the inputs; 36 V by default. */
  readonly maxVolts?: number;
  /** The highest output current; 20 mA by default. */
  readonly maxAmperes?: number;
}

const OPTIONS: OptionRules<ComparatorOptions> = {
  hysteresis: option.number('volts', { min: 0 }),
  delay: option.duration,
  openDrain: option.boolean,
  maxVolts: MAX_VOLTS,
  maxAmperes: MAX_AMPERES,
};

/** From the LM393: 80 mV at 4 mA, and a supply from 2 V. */
const OUTPUT_OHMS = 20;
const LEAST_SUPPLY = 2;

/** In nanoseconds. It is the LM393's, and applies once the comparator has chattered. */
const RESPONSE_TIME = 1300;
/** This many pulses in a row, each up to `width` nanoseconds long, mean that its output feeds its input. */
const CHATTER = { pulses: 20, width: 2 };

const COMPARATOR_CHATTER = declareDiagnostic({
  code: 'comparator-chatter',
  source: 'Parts',
  cause: 'Negative feedback makes a comparator without a `delay` reverse its own output at once',
  effect: 'The comparator is given a delay of 1.3 µs, which then determines its rate of oscillation',
});

/** A voltage comparator, whose output is high while `plus` is above `minus`. */
export class Comparator extends Module {
  /** The two inputs, the output and the optional supply pins. */
  readonly pins: { readonly plus: Pin; readonly minus: Pin; readonly out: Pin } & SupplyPins;
  readonly #power: Power;
  readonly #output: DelayedOutput;
  readonly #response = this.timer(() => this.#drive());
  /** A logic pin's current is no quantity of the solver, so it is read once the output has rested. */
  #loadCheck: Timer | undefined;
  #high = false;
  #lastChange: Time = 0;
  #shortPulses = 0;

  constructor(parent: Scope, name: string, options: ComparatorOptions = {}) {
    super(parent, name);
    const {
      hysteresis,
      delay = 0,
      openDrain,
      maxVolts = 36,
      maxAmperes = 0.02,
    } = checkOptions(this, options, OPTIONS, Comparator);
    const [plus, minus] = [this.pin('plus', LEAD), this.pin('minus', LEAD)];
    const out = this.pin('out', { openDrain, highOhms: OUTPUT_OHMS, lowOhms: OUTPUT_OHMS, optional: true });
    this.#power = new Power(this, { minVolts: LEAST_SUPPLY, maxVolts, maxPinVolts: Infinity });
    this.pins = this.#power.addPins({ plus, minus, out });
    onceWired(this, () =>
      rateInputs(this, [plus, minus], { upper: this.pins.VCC, lower: this.pins.GND, maxVolts }),
    );

    if (maxAmperes < Infinity) this.#loadCheck = this.timer(() => this.#checkLoad(maxAmperes));

    const above = exceeds(this, voltageOf(plus, minus), 0, { hysteresis });
    this.#output = new DelayedOutput(out, this.#power, delay);
    this.on(above.value$, (high) => {
      this.#high = high;
      if (delay === 0 && this.#chatters()) this.#response.after(RESPONSE_TIME);
      else this.#drive();
    });
  }

  /** @internal */
  view(): PartView {
    const { plus, minus } = this.pins;
    const readings = [`+ ${voltsOrFloating(plus.volts)}`, `− ${voltsOrFloating(minus.volts)}`];
    return readout('comparator', this.#level === 'high', this.#level, ...readings);
  }

  /** @internal */
  summary(): PartSummary {
    const [plus, minus] = [this.pins.plus, this.pins.minus].map(({ volts }) => voltsOrFloating(volts));
    return { title: `is ${this.#level}; plus is ${plus} and minus is ${minus}` };
  }

  #drive(): void {
    this.#output.write(this.#high ? 1 : 0);
    this.#loadCheck?.after(HEATING_TIME);
  }

  #checkLoad(limit: number): void {
    const amperes = Math.abs(this.pins.out.current);
    if (!(amperes > limit)) return;
    this.#loadCheck = undefined;
    const [value, rating] = [amperes, limit].map((each) => formatValue(each, 'A'));
    this.report(
      'over-rating',
      `The output current of ${this.path} is ${value}, above its rating of ${rating}`,
    );
  }

  /** Takes note of a change at the inputs. Once true, it stays so. */
  #chatters(): boolean {
    if (this.#shortPulses === CHATTER.pulses) return true;
    const now = this.now();
    const width = now - this.#lastChange;
    if (width <= CHATTER.width) this.#shortPulses++;
    else if (width > RESPONSE_TIME) this.#shortPulses = 0;
    this.#lastChange = now;
    if (this.#shortPulses < CHATTER.pulses) return false;
    const advice = 'Are plus and minus swapped? Otherwise give it hysteresis or a delay, or use an OpAmp';
    this.report(
      COMPARATOR_CHATTER,
      `${this.path} chatters, because its output undoes its own input. ${advice}`,
    );
    return true;
  }

  get #level(): string {
    if (!this.#power.powered) return 'without a supply';
    return this.#high ? 'high' : 'low';
  }
}
