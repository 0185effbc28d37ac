import { voltageOf, watchRating, type Module, type Pin } from 'pinwave';

/** The limit of Microchip's amplifiers, which lets a clamp diode pass. */
const BEYOND_RAIL_VOLTS = 1;

interface Rails {
  readonly upper: Pin;
  readonly lower: Pin;
  readonly maxVolts: number;
  /** Its inputs do not stand more than its supply. */
  readonly belowUpperRail?: boolean;
}

/** Rates the inputs of an amplifier. A board that leaves both rails open has not said where they are. */
export function rateInputs(part: Module, inputs: readonly Pin[], rails: Rails): void {
  const { upper, lower, maxVolts, belowUpperRail } = rails;
  if (maxVolts === Infinity) return;
  const supplied = upper.connected || lower.connected;
  const bottom = lower.connected ? lower : part.sim.ground;
  for (const input of inputs) {
    const name = `voltage at ${input.name}`;
    const rate = (from: Pin, to: Pin, side: string) =>
      watchRating(part, voltageOf(from, to), {
        name: `${name} ${side}`,
        unit: 'V',
        limit: BEYOND_RAIL_VOLTS,
      });
    if (supplied) rate(bottom, input, `below ${lower.name}`);
    if (supplied && belowUpperRail) rate(input, upper, `above ${upper.name}`);
    else
      watchRating(part, voltageOf(input, bottom), {
        name,
        unit: 'V',
        limit: maxVolts,
        eitherSign: !supplied,
      });
  }
}
