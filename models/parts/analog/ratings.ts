import { ms, option, voltageOf, watchRating, type DiodeModel, type Pin, type Scope } from 'pinwave';

/** Infinity switches a rating off. */
export const MAX_VOLTS = option.number('volts', { above: 0, max: Infinity });
export const MAX_AMPERES = option.number('amperes', { above: 0, max: Infinity });
export const MAX_WATTS = option.number('watts', { above: 0, max: Infinity });

/** Assumed: a small part takes this long to heat up. It is also a period of the mains, and of a display's scan. */
export const HEATING_TIME = ms(20);
/** Assumed: the same for a whole package or a coil. */
export const SLOW_HEATING_TIME = ms(100);

export const MISSING_DIODE =
  'Is a coil switched off without a flyback diode, or is that the wrong way round?';
export const WRONG_WAY = 'Is it the wrong way round?';

/** A switch breaks down at this multiple of its rated voltage, which is assumed. That gives a coil's current a path. */
const AVALANCHE = 1.5;

/** The diode that stands for a transistor's breakdown. */
export const avalancheDiode = (maxVolts: number): DiodeModel => ({
  forwardVolts: AVALANCHE * maxVolts,
  ohms: 1,
});

export function rateReverseVolts(
  part: Scope,
  [plus, minus]: readonly Pin[],
  limit: number,
  name = 'reverse voltage',
): void {
  watchRating(part, voltageOf(minus, plus), { name, unit: 'V', limit, hint: WRONG_WAY });
}
