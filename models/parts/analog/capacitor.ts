import { Module, type CapacitorElement, type Scope } from 'pinwave';
import { LEAD } from './leads';

export interface CapacitorOptions {
  readonly farads: number;
  /** Of `a` above `b`; empty by default. */
  readonly initialVolts?: number;
}

export class Capacitor extends Module {
  readonly pins = { a: this.pin('a', LEAD), b: this.pin('b', LEAD) };
  readonly #element: CapacitorElement;

  constructor(parent: Scope, name: string, options: CapacitorOptions) {
    super(parent, name);
    this.#element = this.capacitor(this.pins.a, this.pins.b, options?.farads, options);
  }

  /** Of `a` above `b`, even while both float. */
  get volts(): number {
    return this.#element.volts;
  }

  /** Amperes from `a` to `b`. */
  get current(): number {
    return this.#element.current;
  }

  override inspect(): Record<string, unknown> {
    return { volts: this.volts, current: this.current };
  }
}
