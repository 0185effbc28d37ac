import { MHz, option } from 'pinwave';
import type { AddressRange, Firmware, Frequency, OptionRule, OptionRules, PinOptions } from 'pinwave';
import type { InterruptControllerOptions } from '../peripherals/interrupt-controller';
import type { TimebaseOptions } from '../peripherals/timebase';

/** What is fixed when any chip of the family is ordered and soldered in. */
export interface CoreConfiguration {
  /** What messages and reports call the chip. */
  readonly part: string;
  /** The crystal's frequency, or `external` to count the rising edges on X0. */
  readonly clock: Frequency | 'external';
  /** The crystal's error in parts per million. */
  readonly ppm: number;
  /** The supply while the VCC pin is left unconnected. */
  readonly vcc: number;
  /** Whether power-on holds the chip in reset until its oscillator has settled; true by default. */
  readonly powerOnReset: boolean;
  /** Whether the chip's own resets pull RST low. */
  readonly resetOutput: boolean;
  /** The length of the wait for the oscillator, after power-on and stop mode; `long` by default. */
  readonly stabilisation: 'long' | 'short';
  /** What undefined RAM and registers hold at power-on: a byte, or bytes that follow from the seed. */
  readonly fill: number | 'random';
}

/** What a board chooses for a chip. */
export interface ChipOptions extends Partial<CoreConfiguration> {
  /** What its ROM holds: the result of `assemble` or `loadFirmware`. */
  readonly firmware: Firmware;
}

export interface Limits {
  readonly min: number;
  readonly max: number;
}

/** What tells one chip of the family from another, before any block is added. */
export interface ChipDesign<PinName extends string = string> {
  /** It must lie below ROM and clear of the registers. */
  readonly ram: AddressRange;
  /** It ends at 0x10000, with the vectors. */
  readonly rom: AddressRange;
  /** RST, X0 and VCC are there in any case. Every pin is `optional` unless it says otherwise. */
  readonly pins?: Readonly<Record<PinName, PinOptions>>;
  /** STBC is at 0x08 by default. */
  readonly standby?: { readonly address: number };
  /** WDTC is at 0x09 by default. */
  readonly watchdog?: { readonly address: number };
  /** TBTC is at 0x0A by default. */
  readonly timebase?: Partial<Pick<TimebaseOptions, 'address' | 'bits' | 'intervals' | 'layout'>>;
  /** 12 requests by default, with ILR1 at 0x7C. */
  readonly interruptController?: InterruptControllerOptions;
  /** In hertz. A clock outside it raises a diagnostic; by default, none does. */
  readonly ratedClock?: Limits;
  /** The chip is off below this range, and raises a diagnostic above it. 2.2 V to 6 V by default. */
  readonly ratedVolts?: Limits;
  /** No register of the real chip is left out, so the diagnostic for a vacant address suggests no stand-in. */
  readonly complete?: boolean;
}

export const CORE_DEFAULTS: CoreConfiguration = {
  part: 'F2MC-8L',
  clock: MHz(5),
  ppm: 0,
  vcc: 5,
  powerOnReset: true,
  resetOutput: true,
  stabilisation: 'long',
  fill: 0,
};

const between = (min: number, max: number) => option.number('', { min, max }).accepts;

/** Without quotes, since the command shows these words too. */
export const wordOf = (...words: readonly string[]): OptionRule =>
  option.rule(words.join(' or '), option.oneOf(...words).accepts);

export const FIRMWARE: OptionRule = option.rule(
  'the result of assemble(...) or await loadFirmware(...)',
  (value) => Array.isArray((value as Partial<Firmware> | undefined)?.segments),
);

export const CHIP_RULES: OptionRules<ChipOptions> = {
  part: option.text,
  clock: option.rule(
    "from 1 kHz to 100 MHz, such as MHz(5), or 'external'",
    (value) => value === 'external' || between(1e3, 1e8)(value),
  ),
  ppm: option.rule('within ±500000', between(-5e5, 5e5)),
  vcc: option.rule('from 0 to 7 V', between(0, 7)),
  powerOnReset: option.boolean,
  resetOutput: option.boolean,
  stabilisation: wordOf('long', 'short'),
  fill: option.rule(
    "a byte or 'random'",
    (value) => value === 'random' || (Number.isInteger(value) && between(0, 255)(value)),
  ),
  firmware: option.required(FIRMWARE),
};

const BOUND = option.required(option.whole({ min: 0, max: 0x10000 }));
export const ADDRESS_RANGE = option.object({ start: BOUND, end: BOUND });

/** An object whose keys are the user's, or are checked by the block that they are for. */
export const objectOf = (what: string): OptionRule => option.rule(what, option.object({}).accepts);

const limits = (unit: string) => {
  const limit = option.required(option.number(unit, { min: 0 }));
  const pair = option.object({ min: limit, max: limit });
  return option.rule(
    `{ min, max } in ${unit}, with min below max`,
    (value) => pair.accepts(value) && (value as Limits).min < (value as Limits).max,
  );
};

export const DESIGN_RULES: OptionRules<ChipDesign> = {
  ram: option.required(ADDRESS_RANGE),
  rom: option.required(ADDRESS_RANGE),
  pins: objectOf("an object with each pin's options under its name, such as { ...portPins(0, 8), AN0: {} }"),
  standby: objectOf('an object with address'),
  watchdog: objectOf('an object with address'),
  timebase: objectOf('an object with address, bits, intervals, layout'),
  interruptController: objectOf('an object with address, irqs'),
  ratedClock: limits('hertz'),
  ratedVolts: limits('volts'),
  complete: option.boolean,
};

/** The defaults, each replaced by the option of its name if that is given. Lists are copied. */
export function withDefaults<Configuration extends object>(
  defaults: Configuration,
  options: Partial<Configuration>,
): Configuration {
  const configuration = { ...defaults };
  for (const name in defaults) {
    const value = options[name] ?? defaults[name];
    configuration[name] = Array.isArray(value) ? (Object.freeze([...value]) as typeof value) : value;
  }
  return Object.freeze(configuration);
}
