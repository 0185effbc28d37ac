import { option, type Duration, type OptionRules } from 'pinwave';

/** The logic family and the delay of an `HC595` or an `HC165`. */
export interface ShiftRegisterOptions {
  /** The logic family, of which `HCT` has TTL inputs; `HC` by default. */
  readonly family?: 'HC' | 'HCT';
  /** The time from the clock to the serial output; 19 ns by default. */
  readonly delay?: Duration;
}

export const SHIFT_REGISTER_OPTIONS: OptionRules<ShiftRegisterOptions> = {
  family: option.oneOf('HC', 'HCT'),
  delay: option.duration,
};

/** Typical of both registers at 4.5 V. */
export const CLOCK_TO_OUTPUT: Duration = 19;
