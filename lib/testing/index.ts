import { expect } from 'vitest';
import type { Duration, Frequency } from '../kernel/time';
import type { Bit } from '../net/input';
import { pinMatchers } from './pin-matchers';
import { timingMatchers } from './timing-matchers';
import type { Tolerance } from './verdict';

expect.extend({ ...pinMatchers, ...timingMatchers });

interface PinwaveMatchers {
  /** For a pin: it is high, by its own thresholds. */
  toBeHigh(): void;
  /** For a pin: it is low, by its own thresholds. */
  toBeLow(): void;
  /** Nothing drives or pulls the pin's net. */
  toFloat(): void;
  /** Within 1 mV by default. */
  toHaveVolts(volts: number, options?: Tolerance): void;
  /** For a wave: every period, to the nanosecond by default. */
  toHavePeriod(period: Duration, options?: Tolerance): void;
  /** For a wave: the mean, by default to a nanosecond over the whole measurement. */
  toHaveFrequency(frequency: Frequency, options?: Tolerance): void;
  /** For a wave: every period's duty, from 0 to 1, within 0.001 by default. */
  toHaveDuty(duty: number, options?: Tolerance): void;
  /** For a wave: every pulse of that level, high and to the nanosecond by default. */
  toHavePulseWidth(width: Duration, options?: Tolerance & { readonly level?: Bit }): void;
  /** For a duration, or anything with a `max` in nanoseconds. The limit itself passes. */
  toStayWithin(limit: Duration): void;
}

// Vitest's own `Matchers` came in 3.2, and changed its type parameters in 5. These two are alike in every version.
/* eslint-disable @typescript-eslint/no-empty-object-type, @typescript-eslint/no-namespace */
declare global {
  namespace Chai {
    interface Assertion extends PinwaveMatchers {}
  }
}

declare module 'vitest' {
  interface AsymmetricMatchersContaining extends PinwaveMatchers {}
}
