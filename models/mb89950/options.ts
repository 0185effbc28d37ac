import { checkOptions, option, PinwaveError, type Firmware, type OptionRules, type Scope } from 'pinwave';
import { ELECTRICAL } from '../f2mc8l/assumptions';
import {
  CHIP_RULES,
  CORE_DEFAULTS,
  withDefaults,
  wordOf,
  type CoreConfiguration,
} from '../f2mc8l/chip/options';
import { PIGGYBACK_OPTIONS, SEGMENT_GROUPS } from './assumptions';
import { DEFAULT_PART, memoryMapOf, type PartName } from './variants';

export const PORT4_PINS = ['P40', 'P41', 'P42', 'P43', 'P44', 'P45', 'P46'] as const;

const SEGMENT_PINS = SEGMENT_GROUPS.map(({ pins }) => pins);

/** What is fixed when a chip is ordered and soldered in. */
export interface ChipConfiguration extends CoreConfiguration {
  /** It sets the sizes of ROM and RAM; MB89953A by default. */
  readonly part: PartName;
  /** The pins of port 4 that have a pull-up resistor by mask option; none by default. */
  readonly pullUps: readonly (typeof PORT4_PINS)[number][];
  /** The groups of port pins that the mask makes SEG outputs, or `SEGR` for whichever that register selects. */
  readonly segmentPins: readonly (typeof SEGMENT_PINS)[number][] | 'SEGR';
  /** The manual has TBIF in bit 4 and TBIE in bit 3; Fujitsu's C header has them the other way round. */
  readonly tbtcLayout: 'manual' | 'header';
  /** Behind a high of port 4. */
  readonly highOhms?: number;
  /** Behind a low of any port. */
  readonly lowOhms?: number;
  /** Behind a low of RST. */
  readonly resetLowOhms?: number;
}

/** What `new MB89950` takes: the firmware, and whatever differs from the default configuration. */
export interface MB89950Options extends Partial<ChipConfiguration> {
  /** What its ROM holds: the result of `assemble` or `loadFirmware`. */
  readonly firmware: Firmware;
}

const DEFAULTS: Required<ChipConfiguration> = {
  ...CORE_DEFAULTS,
  part: DEFAULT_PART,
  pullUps: [],
  segmentPins: 'SEGR',
  tbtcLayout: 'manual',
  highOhms: ELECTRICAL.highOhms,
  lowOhms: ELECTRICAL.lowOhms,
  resetLowOhms: ELECTRICAL.resetLowOhms,
};

const listOf = (words: readonly string[]) =>
  option.rule(`a list of ${words.join(', ')}`, option.listOf(wordOf(...words)).accepts);
const OHMS = option.number('ohms', { min: 0 });

const RULES: OptionRules<MB89950Options> = {
  ...CHIP_RULES,
  pullUps: listOf(PORT4_PINS),
  segmentPins: option.either(wordOf('SEGR'), listOf(SEGMENT_PINS)),
  tbtcLayout: wordOf('manual', 'header'),
  highOhms: OHMS,
  lowOhms: OHMS,
  resetLowOhms: OHMS,
};

export const configurationOf = (options: MB89950Options): Required<ChipConfiguration> =>
  withDefaults(DEFAULTS, options);

/** Checks the options first. `who` and `declaredBy` are as for `checkOptions`. */
export function configure(
  who: Scope | string,
  options: MB89950Options,
  declaredBy?: { readonly prototype: Scope },
): Required<ChipConfiguration> {
  const configuration = configurationOf(checkOptions(who, options, RULES, declaredBy));
  memoryMapOf(configuration.part);
  if (configuration.part === 'MB89PV950')
    checkFixedOptions(typeof who === 'string' ? who : who.path, configuration);
  return configuration;
}

function checkFixedOptions(who: string, configuration: ChipConfiguration): void {
  for (const [name, fixed] of Object.entries(PIGGYBACK_OPTIONS)) {
    const value = JSON.stringify(fixed);
    if (JSON.stringify(configuration[name as keyof ChipConfiguration]) === value) continue;
    throw new PinwaveError(
      `${who}: the MB89PV950's options are fixed, and its ${name} is ${value}. Leave that out, or choose another part`,
    );
  }
}
