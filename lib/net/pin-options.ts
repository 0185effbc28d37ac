import { PinwaveError } from '../kernel/errors';
import { option, type OptionRules } from '../kernel/option-rules';
import { checkOptions } from '../kernel/options';

/** As fractions of the module's supply, unless they are `inVolts`. */
export interface Thresholds {
  /** Up to here the level is low. */
  readonly low: number;
  /** From here up the level is high. */
  readonly high: number;
  /** Keeps its level between the thresholds, as a Schmitt trigger does. */
  readonly hysteresis?: boolean;
  /** Between the thresholds the level is not `x`, but high above this and else low, as at the input of a gate. */
  readonly switchAt?: number;
  /** They are volts above ground, as TTL's are. On a low supply both shrink, so that `high` is at most 0.7 of it. */
  readonly inVolts?: boolean;
}

export const CMOS: Thresholds = { low: 0.3, high: 0.7 };

/** How a pin drives and senses its net, and how the tools show it. */
export interface PinOptions {
  /** 0.3 and 0.7 of the supply by default. */
  readonly thresholds?: Thresholds;
  /** Behind its logic high; 50 Ω by default. */
  readonly highOhms?: number;
  /** Behind its logic low; 50 Ω by default. */
  readonly lowOhms?: number;
  /** Writing 1 lets the net go. */
  readonly openDrain?: boolean;
  /** To the module's supply, whenever the pin lets the net go. */
  readonly pullUpOhms?: number;
  /** Traces show its voltage under this name; if that is the pin's own name, in place of its level. */
  readonly analogName?: string;
  /** Leaving it out of the netlist is no mistake. */
  readonly optional?: boolean;
  /** It never drives, like a resistor's lead. A circuit with only such pins has no reference, which is an error. */
  readonly passive?: boolean;
  /** While it drives, it sets the net's voltage whatever the other drivers do: for injecting faults. */
  readonly forcing?: boolean;
  /** Its place on the package. */
  readonly number?: number;
  /** Called each time that its net settles more than 0.6 V, a diode's drop, above the supply or below ground. */
  readonly onOvervoltage?: (volts: number) => void;
}

const FRACTION = {
  ...option.number('supplies', { min: -1, max: 1 }),
  expected: 'a fraction of the supply, such as 0.4 for 2 V of 5 V',
};
const VOLTS = option.number('volts');
const [IN_FRACTIONS, IN_VOLTS] = [FRACTION, VOLTS].map((threshold): OptionRules<Thresholds> => ({
  low: option.required(threshold),
  high: option.required(threshold),
  hysteresis: option.boolean,
  switchAt: threshold,
  inVolts: option.boolean,
}));

const OHMS = option.number('ohms', { min: 0 });
const OPTIONS: OptionRules<PinOptions> = {
  thresholds: option.object(IN_FRACTIONS),
  highOhms: OHMS,
  lowOhms: OHMS,
  openDrain: option.boolean,
  pullUpOhms: OHMS,
  analogName: option.text,
  optional: option.boolean,
  passive: option.boolean,
  forcing: option.boolean,
  number: option.whole({ min: 1 }),
  onOvervoltage: option.callback,
};
const OPTIONS_IN_VOLTS = { ...OPTIONS, thresholds: option.object(IN_VOLTS) };

export function checkThresholds(path: string, thresholds: Thresholds): Thresholds {
  const { low, high, switchAt, hysteresis } = checkOptions(
    path,
    thresholds,
    thresholds?.inVolts ? IN_VOLTS : IN_FRACTIONS,
  );
  if (switchAt !== undefined && (hysteresis || switchAt < low || switchAt > high)) {
    throw new PinwaveError(
      `${path} can switch at ${switchAt} only between its thresholds, and without hysteresis`,
    );
  }
  if (low <= high) return thresholds;
  throw new PinwaveError(
    `${path} needs a low threshold that is not above the high one, not ${low} and ${high}`,
  );
}

/** Gives the pin's thresholds. */
export function checkPinOptions(path: string, options: PinOptions): Thresholds {
  const { thresholds } = checkOptions(
    path,
    options,
    options?.thresholds?.inVolts ? OPTIONS_IN_VOLTS : OPTIONS,
  );
  return thresholds === undefined ? CMOS : checkThresholds(path, thresholds);
}
