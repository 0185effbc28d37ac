import type { PinOptions } from 'pinwave';
import { ELECTRICAL } from '../f2mc8l/assumptions';
import type { ChipConfiguration } from './options';

type Below4 = 0 | 1 | 2 | 3;
type Below6 = Below4 | 4 | 5;
type Below8 = Below6 | 6 | 7;
type Digit = Below8 | 8 | 9;

/** The keys of an MB89950's `pins`. */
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

/** The LQFP's pins from 1 up. The MB89PV950's MQFP starts one pin earlier. */
// prettier-ignore
const LQFP_PINS: readonly PinName[] = [
  ...SEG_PINS.slice(0, 5).reverse(),
  'COM3', 'COM2', 'COM1', 'COM0', 'V3', 'P33', 'P32', 'P31', 'P30',
  'P40', 'P41', 'P42', 'P43', 'RST', 'P44', 'MODA', 'X0', 'X1', 'VSS', 'P45', 'P46',
  ...SEG_PINS.slice(13).reverse(),
  'VCC',
  ...SEG_PINS.slice(5, 13).reverse(),
];

const numberOf = (name: PinName, { part }: ChipConfiguration) =>
  ((LQFP_PINS.indexOf(name) + (part === 'MB89PV950' ? 1 : 0)) % LQFP_PINS.length) + 1;

type Pinout = Record<PinName, PinOptions>;

let latest: { readonly key: string; readonly pinout: Pinout } | undefined;

/** A search builds thousands of chips with the same options. */
export function pinoutOf(chip: Required<ChipConfiguration>): Pinout {
  const key = [chip.part, chip.highOhms, chip.lowOhms, chip.resetLowOhms, ...chip.pullUps].join();
  if (latest?.key !== key) latest = { key, pinout: describePins(chip) };
  return latest.pinout;
}

function describePins(chip: Required<ChipConfiguration>): Pinout {
  const { highOhms, lowOhms, resetLowOhms } = chip;
  const pulledUp: readonly string[] = chip.pullUps;
  const pins = {} as Pinout;
  const add = (name: PinName, options?: PinOptions) =>
    (pins[name] = { number: numberOf(name, chip), ...options });

  for (const name of OPEN_DRAIN_PINS) {
    const segment = SEG_PINS.indexOf(name);
    add(name, { lowOhms, openDrain: true, analogName: segment < 0 ? undefined : `SEG${segment}` });
  }
  for (const name of PORT_PINS[4]) {
    add(name, { highOhms, lowOhms, pullUpOhms: pulledUp.includes(name) ? ELECTRICAL.pullOhms : undefined });
  }
  add('RST', { lowOhms: resetLowOhms });
  for (const name of ['X0', 'X1', 'MODA'] as const) add(name);
  for (const name of ANALOG_PINS) add(name, { analogName: name });
  return pins;
}
