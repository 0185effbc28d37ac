import type { Pin, PinOptions } from 'pinwave';
import { ELECTRICAL } from './assumptions';
import type { ChipConfiguration } from './options';

type Below4 = 0 | 1 | 2 | 3;
type Below6 = Below4 | 4 | 5;
type Below8 = Below6 | 6 | 7;
type Digit = Below8 | 8 | 9;

export type PinName =
  | `P${0 | 1}${Below8}`
  | `P2${Below6}`
  | `P3${Below4}`
  | `P4${Below6 | 6}`
  | `COM${Below4}`
  | `SEG${'' | 1}${Digit}`
  | 'V3'
  | 'RST'
  | 'MODA'
  | 'X0'
  | 'X1'
  | 'VCC'
  | 'VSS';

export type Pins = Readonly<Record<PinName, Pin>>;

const numbered = (prefix: string, length: number) =>
  Array.from({ length }, (_, n) => `${prefix}${n}` as PinName);

/** The pins of ports 0 to 4. */
export const PORT_PINS = [8, 8, 6, 4, 7].map((width, port) => numbered(`P${port}`, width));
export const COM_PINS = numbered('COM', 4);
export const DEDICATED_SEG_PINS = numbered('SEG', 20);
/** SEG20 to SEG41 share the pins of ports 0 to 2. */
export const SEG_PINS = [...DEDICATED_SEG_PINS, ...PORT_PINS.slice(0, 3).flat()];

const OPEN_DRAIN_PINS = PORT_PINS.slice(0, 4).flat();
const ANALOG_PINS: readonly PinName[] = ['VCC', 'VSS', 'V3', ...COM_PINS, ...DEDICATED_SEG_PINS];

export function createPins(
  create: (name: string, options: PinOptions) => Pin,
  chip: ChipConfiguration,
): Pins {
  const { highOhms, lowOhms, resetLowOhms, pullOhms, hysteresis } = ELECTRICAL;
  const pulledUp: readonly string[] = chip.pullUps;
  const optional = true;
  const pins = new Map<PinName, Pin>();
  const add = (name: PinName, options: PinOptions) => pins.set(name, create(name, options));

  for (const name of OPEN_DRAIN_PINS) {
    const segment = SEG_PINS.indexOf(name);
    add(name, { optional, lowOhms, openDrain: true, analogName: segment < 0 ? undefined : `SEG${segment}` });
  }
  for (const name of PORT_PINS[4]) {
    add(name, { optional, highOhms, lowOhms, pullUpOhms: pulledUp.includes(name) ? pullOhms : undefined });
  }
  add('RST', {
    optional,
    lowOhms: resetLowOhms,
    openDrain: true,
    pullUpOhms: pullOhms,
    thresholds: hysteresis,
  });
  add('X0', { optional: chip.clock !== 'external' });
  add('X1', { optional });
  add('MODA', { optional });
  for (const name of ANALOG_PINS) add(name, { optional, analogName: name });
  return Object.fromEntries(pins) as Pins;
}
