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

export function createPins(
  create: (name: string, options: PinOptions) => Pin,
  chip: ChipConfiguration,
): Pins {
  const { highOhms, lowOhms, resetLowOhms, pullOhms, hysteresis } = ELECTRICAL;
  const pulledUp: readonly string[] = chip.pullUps;
  const segmentName = (name: PinName) =>
    SEG_PINS.includes(name) ? `SEG${SEG_PINS.indexOf(name)}` : undefined;
  const groups: [readonly PinName[], (name: PinName) => PinOptions][] = [
    [PORT_PINS.slice(0, 4).flat(), (name) => ({ lowOhms, openDrain: true, analogName: segmentName(name) })],
    [
      PORT_PINS[4],
      (name) => ({ highOhms, lowOhms, pullUpOhms: pulledUp.includes(name) ? pullOhms : undefined }),
    ],
    [
      ['RST'],
      () => ({ lowOhms: resetLowOhms, openDrain: true, pullUpOhms: pullOhms, thresholds: hysteresis }),
    ],
    [['X0'], () => ({ optional: chip.clock !== 'external' })],
    [['X1', 'MODA'], () => ({})],
    [['VCC', 'VSS', 'V3', ...COM_PINS, ...DEDICATED_SEG_PINS], (name) => ({ analogName: name })],
  ];
  const entries = groups.flatMap(([names, optionsOf]) =>
    names.map((name) => [name, create(name, { optional: true, ...optionsOf(name) })]),
  );
  return Object.fromEntries(entries) as Pins;
}
