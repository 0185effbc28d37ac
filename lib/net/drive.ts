import type { Clock } from '../kernel/clock';
import { describeValue } from '../kernel/describe';
import { PinwaveError } from '../kernel/errors';
import { option } from '../kernel/option-rules';
import { checkValue } from '../kernel/options';

/** A voltage behind a resistance. */
export interface Drive {
  /** The source's voltage without a load. */
  readonly volts: number;
  /** The resistance in series with it; 0 for an ideal supply. */
  readonly ohms: number;
  /** @internal It stands for `x`, which no input may take for a level. */
  readonly unknown?: true;
  /** Where part of `ohms` is shared with other pins. Nets ignore it; a load such as LCD glass does not. */
  readonly tap?: {
    /**
     * One array for all the drives that hang on a divider: `network[i][j]` is the volts that tap j loses for
     * each ampere drawn from tap i. `ohms` includes `network[index][index]`.
     */
    readonly network: readonly (readonly number[])[];
    /** Which of the divider's taps this drive is. */
    readonly index: number;
  };
}

/**
 * A drive that repeats: step `clock.count % steps.length` is the one in force.
 * Its edges are scheduled only while something depends on them.
 */
export interface Waveform {
  /** Each of its ticks begins the next step. */
  readonly clock: Clock;
  /** One round, which must not be empty. */
  readonly steps: readonly Drive[];
}

/** What a pin can put on its net: its logic low or high, nothing, or any voltage. */
export type Output = 0 | 1 | 'z' | Drive | Waveform;

export const DEFAULT_SUPPLY = 5;

export const isWaveform = (source: Drive | Waveform): source is Waveform => 'steps' in source;

/** A resistor has `ohms` too, but it has a path. */
export const isDrive = (value: unknown): value is Drive =>
  typeof value === 'object' && value !== null && ('ohms' in value || 'volts' in value) && !('path' in value);

export function sameSource(a: Drive | Waveform | undefined, b: Drive | Waveform | undefined): boolean {
  if (a === undefined || b === undefined || isWaveform(a) || isWaveform(b)) return a === b;
  return a.volts === b.volts && a.ohms === b.ohms;
}

const VOLTS = option.number('volts');
const OHMS = option.number('ohms', { min: 0 });

/** A resistor to a fixed voltage, 5 V by default, to give to `sim.connect`. */
export const pullUp = (ohms: number, volts = DEFAULT_SUPPLY): Drive => ({
  volts: checkValue('pullUp', 'the voltage', volts, VOLTS),
  ohms: checkValue('pullUp', 'the resistance', ohms, OHMS),
});
/** A resistor to ground, to give to `sim.connect`. */
export const pullDown = (ohms: number): Drive => ({
  volts: 0,
  ohms: checkValue('pullDown', 'the resistance', ohms, OHMS),
});

function refuseSource(source: unknown, who: string): never {
  throw new PinwaveError(`${who} can drive 0, 1, 'z' or { volts, ohms }, not ${describeValue(source)}`);
}

export function checkSource(source: Drive | Waveform | number, who: string): void {
  if (typeof source !== 'object' || source === null) refuseSource(source, who);
  const steps = isWaveform(source) ? source.steps : [source];
  if (steps.length === 0) throw new PinwaveError(`${who} was given a waveform without steps`);
  for (const step of steps) {
    const { volts, ohms } = step;
    if (typeof volts !== 'number' || typeof ohms !== 'number') refuseSource(step, who);
    if (!(Number.isFinite(volts) && Number.isFinite(ohms) && ohms >= 0)) {
      throw new PinwaveError(`${who} cannot drive ${volts} V behind ${ohms} Ω`);
    }
  }
}
