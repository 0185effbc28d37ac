import {
  checkOptions,
  currentOf,
  currentSource,
  MHz,
  Module,
  option,
  voltageOf,
  voltageSource,
  watchRating,
  type Frequency,
  type OptionRules,
  type PartSummary,
  type PartView,
  type Scope,
} from 'pinwave';
import { readout, voltsOrFloating } from '../views/readout';
import { rateInputs } from './input-ratings';
import { LEAD, onceWired, SPARE_LEAD } from './leads';
import { HEATING_TIME, MAX_AMPERES, MAX_VOLTS, rateReverseVolts } from './ratings';

/** The response and the ratings of an `OpAmp`. A rating of Infinity is not checked. */
export interface OpAmpOptions {
  /** The open-loop gain at d.c.; a million by default. */
  readonly gain?: number;
  /** The gain-bandwidth product in hertz; 1 MHz by default. */
  readonly gainBandwidth?: Frequency;
  /** The slew rate in volts per second; 6e5 by default, which is 0.6 V/µs. */
  readonly slewRate?: number;
  /** How far from each rail the output stops without a load; 25 mV by default. */
  readonly headroomVolts?: number;
  /** The output resistance; 20 Ω by default. */
  readonly ohms?: number;
  /** The highest voltage from `VCC` to `VEE`; 36 V by default. */
  readonly maxVolts?: number;
  /** The highest output current; 30 mA by default. */
  readonly maxAmperes?: number;
}

const OPTIONS: OptionRules<OpAmpOptions> = {
  gain: option.number('times', { min: 1, max: 1e8 }),
  gainBandwidth: option.number('hertz', { above: 0, max: 1e9 }),
  slewRate: option.number('volts per second', { above: 0 }),
  headroomVolts: option.number('volts', { min: 0 }),
  ohms: option.number('ohms', { above: 0 }),
  maxVolts: MAX_VOLTS,
  maxAmperes: MAX_AMPERES,
};

const STAGE_FARADS = 1e-9;
/** Fully driven, the gain stage goes this far past where the output should stop. */
const OVERSHOOT_VOLTS = 1e-3;
const REVERSED_SUPPLY_VOLTS = 0.3;
const OFF_VOLTS = 0.5;

/** An operational amplifier with one pole, a slew rate, and an output that stops at its rails. */
export class OpAmp extends Module {
  /** `VCC` and `VEE` are at 5 V and at ground if they are left open. They draw no current. */
  readonly pins = {
    plus: this.pin('plus', LEAD),
    minus: this.pin('minus', LEAD),
    out: this.pin('out', { optional: true, analogName: 'out' }),
    VCC: this.pin('VCC', SPARE_LEAD),
    VEE: this.pin('VEE', SPARE_LEAD),
  };
  readonly #clamps: Readonly<Record<'upper' | 'lower', { readonly current: number }>>;

  constructor(parent: Scope, name: string, options: OpAmpOptions = {}) {
    super(parent, name);
    const {
      gain = 1e6,
      gainBandwidth = MHz(1),
      slewRate = 6e5,
      headroomVolts = 0.025,
      ohms = 20,
      maxVolts = 36,
      maxAmperes = 0.03,
    } = checkOptions(this, options, OPTIONS, OpAmp);
    const { plus, minus, out, VCC, VEE } = this.pins;
    const { ground } = this.sim;
    onceWired(this, () => {
      if (!VCC.connected) VCC.write({ volts: 5, ohms: 0 });
      if (!VEE.connected) VEE.write({ volts: 0, ohms: 0 });
      rateInputs(this, [plus, minus], { upper: VCC, lower: VEE, maxVolts, belowUpperRail: true });
    });

    // The input stage puts a limited current into a capacitor, whose voltage the output follows.
    const stage = this.pin('stage', SPARE_LEAD);
    const [siemens, amperes] = [2 * Math.PI * gainBandwidth * STAGE_FARADS, slewRate * STAGE_FARADS];
    const linear = amperes / siemens;
    currentSource(this, ground, stage, {
      control: voltageOf(plus, minus),
      points: [
        [-2 * linear, -amperes],
        [-linear, -amperes],
        [linear, amperes],
        [2 * linear, amperes],
      ],
    });
    this.resistor(stage, ground, gain / siemens);
    this.capacitor(stage, ground, STAGE_FARADS, { initialVolts: 'steady' });
    const points = [
      [-headroomVolts - 1, 0],
      [-headroomVolts, 0],
      [-headroomVolts + OVERSHOOT_VOLTS, amperes],
    ] as const;
    this.#clamps = {
      upper: currentSource(this, stage, ground, { control: voltageOf(stage, VCC), points }),
      lower: currentSource(this, ground, stage, { control: voltageOf(VEE, stage), points }),
    };
    const output = voltageSource(this, out, ground, { control: voltageOf(stage), gain: 1 }, { ohms });

    watchRating(this, currentOf(output), {
      name: 'output current',
      unit: 'A',
      limit: maxAmperes,
      eitherSign: true,
      meanOver: HEATING_TIME,
      hint: 'A real one would limit it, and fall short of the voltage',
    });
    watchRating(this, voltageOf(VCC, VEE), { name: 'supply', unit: 'V', limit: maxVolts });
    rateReverseVolts(this, [VCC, VEE], REVERSED_SUPPLY_VOLTS, 'reverse supply');
  }

  /** @internal */
  view(): PartView {
    return readout('opAmp', !this.#limit, this.#limit ?? 'linear', voltsOrFloating(this.pins.out.volts));
  }

  /** @internal */
  summary(): PartSummary {
    const { plus, minus, out } = this.pins;
    const title = `puts out ${voltsOrFloating(out.volts)}`;
    const lines = [plus, minus].flatMap(({ name, volts }) =>
      Number.isNaN(volts) ? `Its input ${name} floats` : [],
    );
    return { title: this.#limit ? `${title}, ${this.#limit}` : title, lines };
  }

  /** What keeps it from following its inputs. */
  get #limit(): string | undefined {
    if (!(this.pins.VCC.volts - this.pins.VEE.volts > OFF_VOLTS)) return 'without a supply';
    const rail = (['upper', 'lower'] as const).find((rail) => this.#clamps[rail].current > 0);
    return rail && `at its ${rail} rail`;
  }
}
