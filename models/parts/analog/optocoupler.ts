import {
  checkOptions,
  currentOf,
  currentSource,
  formatValue,
  Module,
  option,
  voltageOf,
  watchRating,
  type DiodeElement,
  type OptionRules,
  type PartSummary,
  type PartView,
  type Scope,
} from 'pinwave';
import { LEAST_AMPERES, readout } from '../views/readout';
import { LEAD, SPARE_LEAD } from './leads';
import { HEATING_TIME, MAX_AMPERES, MAX_VOLTS } from './ratings';

/** The transfer ratio and the ratings of an `Optocoupler`. A rating of Infinity is not checked. */
export interface OptocouplerOptions {
  /** The current transfer ratio: 1, or 100 %, by default. */
  readonly ctr?: number;
  /** The highest current of the LED, and of the collector; 50 mA by default. */
  readonly maxAmperes?: number;
  /** The highest reverse voltage of the LED; 6 V by default. */
  readonly maxReverseVolts?: number;
  /** The highest voltage from collector to emitter; 35 V by default. */
  readonly maxVolts?: number;
}

const OPTIONS: OptionRules<OptocouplerOptions> = {
  ctr: {
    ...option.number('times', { above: 0, max: 100 }),
    expected: 'a ratio up to 100, such as 0.5 for 50 %',
  },
  maxAmperes: MAX_AMPERES,
  maxReverseVolts: MAX_VOLTS,
  maxVolts: MAX_VOLTS,
};

/** 1.2 V at 20 mA, and 0.1 V across the output at 1 mA. */
const LED = { forwardVolts: 1.04, ohms: 8 };
const SATURATION = { forwardVolts: 0.08, ohms: 20 };
const PEAK_TO_MEAN = 20;
const MAX_REVERSE_OUTPUT_VOLTS = 6;

/** An LED and a phototransistor that share no net, by default a PC817. It switches without delay. */
export class Optocoupler extends Module {
  /** The two leads of the LED, and the two of the transistor. */
  readonly pins = {
    anode: this.pin('anode', LEAD),
    cathode: this.pin('cathode', LEAD),
    collector: this.pin('collector', LEAD),
    emitter: this.pin('emitter', LEAD),
  };
  readonly #led: DiodeElement;
  readonly #output: DiodeElement;

  constructor(parent: Scope, name: string, options: OptocouplerOptions = {}) {
    super(parent, name);
    const given = checkOptions(this, options, OPTIONS, Optocoupler);
    const { ctr = 1, maxAmperes = 0.05, maxReverseVolts = 6, maxVolts = 35 } = given;
    const { anode, cathode, collector, emitter } = this.pins;
    this.#led = this.diode(anode, cathode, LED);
    // The light draws its current from the collector. What the board cannot supply comes round from the emitter.
    const sink = this.pin('sink', SPARE_LEAD);
    currentSource(this, sink, emitter, { control: currentOf(this.#led), gain: ctr });
    this.#output = this.diode(collector, sink, SATURATION);
    this.diode(emitter, sink, { forwardVolts: 0, ohms: 0.1 });

    const amperes = { unit: 'A', limit: maxAmperes, meanOver: HEATING_TIME } as const;
    const peak = PEAK_TO_MEAN * maxAmperes;
    watchRating(this, currentOf(this.#led), {
      name: 'LED current',
      ...amperes,
      peak,
      hint: 'Does it have a resistor?',
    });
    watchRating(this, currentOf(this.#output), { name: 'collector current', ...amperes });
    watchRating(this, voltageOf(collector, emitter), {
      name: 'collector voltage',
      unit: 'V',
      limit: maxVolts,
    });
    watchRating(this, voltageOf(emitter, collector), {
      name: 'reverse collector voltage',
      unit: 'V',
      limit: maxVolts < Infinity ? MAX_REVERSE_OUTPUT_VOLTS : Infinity,
      hint: 'Are its collector and its emitter swapped?',
    });
    watchRating(this, voltageOf(cathode, anode), {
      name: 'reverse LED voltage',
      unit: 'V',
      limit: maxReverseVolts,
      hint: 'On alternating current it needs a diode across it, the other way round',
    });
  }

  /** Amperes from anode to cathode. */
  get ledCurrent(): number {
    return this.#led.current;
  }

  /** Amperes from collector to emitter. */
  get current(): number {
    return this.#output.current;
  }

  /** @internal */
  view(): PartView {
    const readings = [`in ${formatValue(this.ledCurrent, 'A')}`, `out ${formatValue(this.current, 'A')}`];
    return readout('optocoupler', this.ledCurrent > LEAST_AMPERES, ...readings);
  }

  /** @internal */
  summary(): PartSummary {
    return {
      title: `passes ${formatValue(this.current, 'A')}, with ${formatValue(this.ledCurrent, 'A')} in its LED`,
    };
  }

  /** Gives snapshots the currents of its LED and its transistor. */
  override inspect(): Record<string, unknown> {
    return { ledCurrent: this.ledCurrent, current: this.current };
  }
}
