import { MHz, PinwaveError, type Firmware, type Frequency } from 'pinwave';
import { freeze } from 'immer';
import { SEGMENT_GROUPS } from './assumptions';
import { DEFAULT_PART, memoryMapOf, type PartName } from './variants';

export const PORT4_PINS = ['P40', 'P41', 'P42', 'P43', 'P44', 'P45', 'P46'] as const;

const SEGMENT_PINS = SEGMENT_GROUPS.map(({ pins }) => pins);

/** What is fixed when a chip is ordered and soldered in. */
export interface ChipConfiguration {
  readonly part: PartName;
  /** The crystal's frequency, or `external` to count the rising edges on X0. */
  readonly clock: Frequency | 'external';
  /** The crystal's error in parts per million. */
  readonly ppm: number;
  /** The supply while the VCC pin is left unconnected. */
  readonly vcc: number;
  readonly pullUps: readonly (typeof PORT4_PINS)[number][];
  /** The groups of port pins that the mask makes SEG outputs, or `SEGR` for whichever that register selects. */
  readonly segmentPins: readonly (typeof SEGMENT_PINS)[number][] | 'SEGR';
  readonly powerOnReset: boolean;
  /** Whether the chip's own resets pull RST low. */
  readonly resetOutput: boolean;
  readonly stabilisation: 'long' | 'short';
  /** The manual has TBIF in bit 4 and TBIE in bit 3; Fujitsu's C header has them the other way round. */
  readonly tbtcLayout: 'manual' | 'header';
  /** What undefined RAM and registers hold at power-on: a byte, or bytes that follow from the seed. */
  readonly fill: number | 'random';
}

export interface MB89950Options extends Partial<ChipConfiguration> {
  readonly firmware: Firmware;
}

const DEFAULTS: ChipConfiguration = {
  part: DEFAULT_PART,
  clock: MHz(5),
  ppm: 0,
  vcc: 5,
  pullUps: [],
  segmentPins: 'SEGR',
  powerOnReset: true,
  resetOutput: true,
  stabilisation: 'long',
  tbtcLayout: 'manual',
  fill: 0,
};

type Rule = readonly [expected: string, accepts: (value: unknown) => boolean];

const between = (value: unknown, low: number, high: number) =>
  typeof value === 'number' && value >= low && value <= high;
const oneOf = (...choices: readonly unknown[]): Rule => [
  choices.join(' or '),
  (value) => choices.includes(value),
];
const listOf = (choices: readonly unknown[]): Rule => [
  `a list of ${choices.join(', ')}`,
  (value) => Array.isArray(value) && value.every((item) => choices.includes(item)),
];
const either = (...rules: readonly Rule[]): Rule => [
  rules.map(([expected]) => expected).join(' or '),
  (value) => rules.some(([, accepts]) => accepts(value)),
];

const RULES: Record<keyof ChipConfiguration, Rule> = {
  part: ['a part of the series', (value) => Boolean(memoryMapOf(value as PartName))],
  clock: [
    "from 1 kHz to 100 MHz, such as MHz(5), or 'external'",
    (value) => value === 'external' || between(value, 1e3, 1e8),
  ],
  ppm: ['within ±500000', (value) => between(value, -5e5, 5e5)],
  vcc: ['from 0 to 7 V', (value) => between(value, 0, 7)],
  pullUps: listOf(PORT4_PINS),
  segmentPins: either(oneOf('SEGR'), listOf(SEGMENT_PINS)),
  powerOnReset: oneOf(true, false),
  resetOutput: oneOf(true, false),
  stabilisation: oneOf('long', 'short'),
  tbtcLayout: oneOf('manual', 'header'),
  fill: [
    "a byte or 'random'",
    (value) => value === 'random' || (Number.isInteger(value) && between(value, 0, 255)),
  ],
};

export function configure(path: string, options: MB89950Options): ChipConfiguration {
  if (!Array.isArray(options?.firmware?.segments)) {
    throw new PinwaveError(`${path} needs firmware: the result of assemble(...) or await loadFirmware(...)`);
  }
  const given = Object.entries(options).filter(([name, value]) => name !== 'firmware' && value !== undefined);
  for (const [name, value] of given) {
    if (!Object.hasOwn(RULES, name)) {
      throw new PinwaveError(`${path} has no option ${name}; it has ${Object.keys(RULES).join(', ')}`);
    }
    const [expected, accepts] = RULES[name as keyof ChipConfiguration];
    if (!accepts(value)) throw new PinwaveError(`${path}: ${name} must be ${expected}, not ${String(value)}`);
  }
  return freeze(structuredClone({ ...DEFAULTS, ...Object.fromEntries(given) }), true);
}
