import {
  checkOptions,
  formatValue,
  Module,
  option,
  watchRating,
  weightedSum,
  type OptionRules,
  type PartSummary,
  type PartView,
  type Scope,
} from 'pinwave';
import { JunctionDevice } from '../devices';
import { LEAST_AMPERES, passiveReadout } from '../views/readout';
import { LEAD } from './leads';
import { HEATING_TIME, MAX_WATTS, WRONG_WAY } from './ratings';

/** The breakdown voltage and the rating of a `Zener`. */
export interface ZenerOptions {
  /** The voltage of the cathode above the anode at 5 mA. */
  readonly volts: number;
  /** The series resistance; 5 Ω by default. */
  readonly ohms?: number;
  /** The highest power; 0.5 W by default. */
  readonly maxWatts?: number;
}

const OPTIONS: OptionRules<ZenerOptions> = {
  volts: option.required(option.number('volts', { min: 1 })),
  ohms: option.number('ohms', { min: 0, max: 100 }),
  maxWatts: MAX_WATTS,
};

const TEST_AMPERES = 5e-3;
/** Assumed: 200 mA for the 0.5 W size. */
const FORWARD_AMPERES_PER_WATT = 0.4;

/** A zener diode, such as those of the BZX55 series. */
export class Zener extends Module {
  /** The two leads. It regulates with the cathode above the anode. */
  readonly pins = { anode: this.pin('anode', LEAD), cathode: this.pin('cathode', LEAD) };
  readonly #die: JunctionDevice;

  constructor(parent: Scope, name: string, options: ZenerOptions) {
    super(parent, name);
    const { volts, ohms = 5, maxWatts = 0.5 } = checkOptions(this, options, OPTIONS, Zener);
    const model = { bv: volts - TEST_AMPERES * ohms, ibv: TEST_AMPERES, rs: ohms };
    const { current } = (this.#die = new JunctionDevice(this, 'die', this.pins, model));
    const amperes = { unit: 'A', meanOver: HEATING_TIME } as const;
    watchRating(this, weightedSum([[-1, current]]), {
      name: 'zener current',
      ...amperes,
      limit: maxWatts / volts,
      hint: `That is ${formatValue(maxWatts, 'W')} at ${formatValue(volts, 'V')}`,
    });
    const limit = maxWatts * FORWARD_AMPERES_PER_WATT;
    watchRating(this, current, { name: 'forward current', ...amperes, limit, hint: WRONG_WAY });
  }

  /** The present voltage of the cathode above the anode. */
  get volts(): number {
    return 0 - this.#die.volts.value;
  }

  /** Amperes from anode to cathode, as for `Diode`: negative while it regulates. */
  get current(): number {
    return this.#die.current.value;
  }

  /** @internal */
  view(): PartView {
    const { current } = this;
    const state = current < -LEAST_AMPERES ? 'regulates' : current > LEAST_AMPERES ? 'conducts' : 'blocks';
    return passiveReadout('zener', state, this.volts, Math.abs(current));
  }

  /** @internal */
  summary(): PartSummary {
    const amperes = formatValue(Math.abs(this.current), 'A');
    if (amperes === '0 A') return { title: 'does not conduct' };
    if (this.current > 0) return { title: `conducts ${amperes} forwards` };
    return { title: `holds ${formatValue(this.volts, 'V')} at ${amperes}` };
  }

  /** Gives snapshots its voltage and current. */
  override inspect(): Record<string, unknown> {
    return { volts: this.volts, current: this.current };
  }
}
