import {
  checkOptions,
  formatValue,
  Module,
  type DiodeElement,
  type PartSummary,
  type PartView,
  type ReadonlySignal,
  type Scope,
} from 'pinwave';
import { drawLed } from '../views/drawings';
import { Glow, LED_OPTIONS, ledModel, type LedOptions } from './glow';
import { LEAD } from './leads';

/** A light-emitting diode, by default a red one, with the brightness that an eye would see. */
export class Led extends Module {
  /** The two leads. It conducts from `anode` to `cathode`. */
  readonly pins = { anode: this.pin('anode', LEAD), cathode: this.pin('cathode', LEAD) };
  /** The mean current of the last 40 ms over `fullAmperes`: 0 is dark, and above 1 it is overdriven. */
  readonly brightness: ReadonlySignal<number>;
  readonly #element: DiodeElement;

  constructor(parent: Scope, name: string, options: LedOptions = {}) {
    super(parent, name);
    options = checkOptions(this, options, LED_OPTIONS, Led);
    const { anode, cathode } = this.pins;
    const brightness = (this.brightness = this.signal('brightness', 0));
    this.#element = this.diode(anode, cathode, ledModel(options));
    new Glow(this, [{ diode: this.#element, anode, cathode }], [anode, cathode], options, ([value]) =>
      brightness.write(value),
    );
  }

  /** Amperes from anode to cathode, at this instant. */
  get current(): number {
    return this.#element.current;
  }

  /** @internal */
  view(): PartView {
    return { svg: drawLed(this.brightness.value), text: `${Math.round(100 * this.brightness.value)} %` };
  }

  /** @internal */
  summary(): PartSummary {
    const { value } = this.brightness;
    if (value > 0) return { title: `is lit, at a brightness of ${value}` };
    const reverse = this.pins.cathode.volts - this.pins.anode.volts;
    const lines = reverse > 1 ? [`Its cathode is ${formatValue(reverse, 'V')} above its anode`] : [];
    return { title: 'is dark', lines };
  }

  /** Gives snapshots its current. */
  override inspect(): Record<string, unknown> {
    return { current: this.current };
  }
}
