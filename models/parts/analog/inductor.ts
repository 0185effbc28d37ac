import {
  checkOptions,
  currentOf,
  formatValue,
  inductor,
  Module,
  option,
  voltageOf,
  watchRating,
  type InductorElement,
  type OptionRules,
  type PartSummary,
  type PartView,
  type Scope,
} from 'pinwave';
import { passiveReadout } from '../views/readout';
import { LEAD, SPARE_LEAD } from './leads';
import { MAX_AMPERES } from './ratings';

/** The value and the rating of an `Inductor`. */
export interface InductorOptions {
  /** The inductance. */
  readonly henries: number;
  /** The resistance of the winding; 0 Ω by default. */
  readonly ohms?: number;
  /** The current from `a` to `b` at the start; 0 A by default. */
  readonly initialAmperes?: number;
  /** The current at which its core saturates; not checked by default. */
  readonly maxAmperes?: number;
}

export const HENRIES = option.number('henries', { above: 0 });
const OPTIONS: OptionRules<InductorOptions> = {
  henries: option.required(HENRIES),
  ohms: option.number('ohms', { min: 0 }),
  initialAmperes: option.number('amperes'),
  maxAmperes: MAX_AMPERES,
};

/** A coil between `a` and `b`. Its current must always have a path. */
export class Inductor extends Module {
  /** The two leads. */
  readonly pins = { a: this.pin('a', LEAD), b: this.pin('b', LEAD) };
  readonly #element: InductorElement;
  readonly #henries: number;

  constructor(parent: Scope, name: string, options: InductorOptions) {
    super(parent, name);
    const {
      henries,
      ohms = 0,
      initialAmperes,
      maxAmperes = Infinity,
    } = checkOptions(this, options, OPTIONS, Inductor);
    const { a, b } = this.pins;
    const start = ohms === 0 ? a : this.pin('winding', SPARE_LEAD);
    if (start !== a) this.resistor(a, start, ohms);
    this.#element = inductor(this, start, b, henries, { initialAmperes });
    this.#henries = henries;
    watchRating(this, currentOf(this.#element), {
      name: 'current',
      unit: 'A',
      limit: maxAmperes,
      eitherSign: true,
    });
  }

  /** Amperes from `a` to `b`. */
  get current(): number {
    return this.#element.current;
  }

  /** @internal */
  view(): PartView {
    const { a, b } = this.pins;
    return passiveReadout('inductor', formatValue(this.#henries, 'H'), voltageOf(a, b).value, this.current);
  }

  /** @internal */
  summary(): PartSummary {
    return { title: `carries ${formatValue(this.current, 'A')}` };
  }

  /** Gives snapshots its current. */
  override inspect(): Record<string, unknown> {
    return { current: this.current };
  }
}
