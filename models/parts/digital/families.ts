import { option, type OptionRules, type PowerOptions, type Thresholds } from 'pinwave';

/** A family of logic parts. `HCT` has TTL inputs. */
type LogicFamily = 'HC' | 'HCT' | 'CD4000';

/** The logic family of a part. */
export interface FamilyOption {
  /** The logic family, which sets the input thresholds and the range of the supply; `HC` by default. */
  readonly family?: LogicFamily;
}

interface Family {
  readonly power: PowerOptions;
  /** The levels that the data sheets guarantee. */
  readonly input: Thresholds;
  readonly gateInput: Thresholds;
  readonly schmittInput: Thresholds;
}

const CMOS = { low: 0.3, high: 0.7 };
const TTL = { low: 0.8, high: 2, inVolts: true };

/** docs/reference/parts-digital.md gives the source of each figure. */
export const FAMILIES: Readonly<Record<LogicFamily, Family>> = {
  HC: {
    power: { minVolts: 2, maxVolts: 6 },
    input: CMOS,
    gateInput: { ...CMOS, switchAt: 0.5 },
    schmittInput: { low: 0.34, high: 0.525, hysteresis: true },
  },
  HCT: {
    power: { minVolts: 4.5, maxVolts: 5.5, offBelowVolts: 2 },
    input: TTL,
    gateInput: { ...TTL, switchAt: 1.4 },
    schmittInput: { low: 0.925, high: 1.65, hysteresis: true, inVolts: true },
  },
  CD4000: {
    power: { minVolts: 3, maxVolts: 18 },
    input: CMOS,
    gateInput: { ...CMOS, switchAt: 0.5 },
    schmittInput: { low: 0.38, high: 0.58, hysteresis: true },
  },
};

export const FAMILY_OPTION: OptionRules<FamilyOption> = { family: option.oneOf(...Object.keys(FAMILIES)) };

/** A source is an instrument, which has no ratings. */
export const SOURCE_POWER: PowerOptions = { maxPinVolts: Infinity };
