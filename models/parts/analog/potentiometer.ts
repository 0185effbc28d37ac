import {
  checkOptions,
  checkValue,
  formatValue,
  Module,
  option,
  type OptionRules,
  type PartView,
  type ResistorElement,
  type Scope,
} from 'pinwave';
import { voltsOrFloating } from '../views/readout';
import { LEAD, SPARE_LEAD } from './leads';

/** The track of a `Potentiometer`, and where its wiper starts. */
export interface PotentiometerOptions {
  /** The resistance from `a` to `b`. */
  readonly ohms: number;
  /** Where the wiper starts, from 0 at `a` to 1 at `b`; 0.5 by default. */
  readonly position?: number;
}

const OPTIONS: OptionRules<PotentiometerOptions> = {
  ohms: option.required(option.number('ohms', { above: 0 })),
  position: option.fraction,
};

/** A linear track from `a` to `b`. Either end may be left open, which makes it a variable resistor. */
export class Potentiometer extends Module {
  /** The two ends of the track, and the wiper. */
  readonly pins = {
    a: this.pin('a', SPARE_LEAD),
    wiper: this.pin('wiper', LEAD),
    b: this.pin('b', SPARE_LEAD),
  };
  readonly #ohms: number;
  readonly #halves: readonly ResistorElement[];
  #position = 0;

  constructor(parent: Scope, name: string, options: PotentiometerOptions) {
    super(parent, name);
    const { ohms, position = 0.5 } = checkOptions(this, options, OPTIONS, Potentiometer);
    this.#ohms = ohms;
    this.#halves = [this.pins.a, this.pins.b].map((end) => this.resistor(end, this.pins.wiper, ohms));
    this.position = position;
  }

  /** Where the wiper is, from 0 at `a` to 1 at `b`. It can be set at any time. */
  get position(): number {
    return this.#position;
  }

  set position(position: number) {
    this.#position = checkValue(this, 'position', position, option.fraction);
    this.#halves[0].ohms = this.#ohms * position;
    this.#halves[1].ohms = this.#ohms * (1 - position);
  }

  /** @internal */
  view(): PartView {
    return {
      readings: [formatValue(this.#ohms, 'Ω'), voltsOrFloating(this.pins.wiper.volts)],
      controls: [{ kind: 'slider', label: 'Wiper', value: this.position, min: 0, max: 1, set: 'position' }],
    };
  }

  /** Gives snapshots the wiper's position. */
  override inspect(): Record<string, unknown> {
    return { position: this.position };
  }
}
