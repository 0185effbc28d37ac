import { Module, type ResistorElement, type Scope } from 'pinwave';
import { LEAD } from './leads';

export class Resistor extends Module {
  readonly pins = { a: this.pin('a', LEAD), b: this.pin('b', LEAD) };
  readonly #element: ResistorElement;

  constructor(parent: Scope, name: string, options: { readonly ohms: number }) {
    super(parent, name);
    this.#element = this.resistor(this.pins.a, this.pins.b, options?.ohms);
  }

  /** Set it to model a thermistor or any other sensor. */
  get ohms(): number {
    return this.#element.ohms;
  }

  set ohms(ohms: number) {
    this.#element.ohms = ohms;
  }

  /** Amperes from `a` to `b`. */
  get current(): number {
    return this.#element.current;
  }

  override inspect(): Record<string, unknown> {
    return { ohms: this.ohms, current: this.current };
  }
}
