import { Module, type ResistorElement, type Scope } from 'pinwave';
import { demandNumber } from '../demand';
import { LEAD, SPARE_LEAD } from './leads';

export interface PotentiometerOptions {
  readonly ohms: number;
  /** The middle by default. */
  readonly position?: number;
}

/** A linear track from `a` to `b`. Either end may be left open, which makes it a variable resistor. */
export class Potentiometer extends Module {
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
    const ohms = options?.ohms;
    this.#ohms = demandNumber(this, ohms > 0, 'a resistance above 0 Ω', ohms);
    this.#halves = [this.pins.a, this.pins.b].map((end) => this.resistor(end, this.pins.wiper, ohms));
    this.position = options.position ?? 0.5;
  }

  /** Of the wiper: 0 at `a`, 1 at `b`. */
  get position(): number {
    return this.#position;
  }

  set position(position: number) {
    this.#position = demandNumber(this, position >= 0 && position <= 1, 'a position from 0 to 1', position);
    this.#halves[0].ohms = this.#ohms * position;
    this.#halves[1].ohms = this.#ohms * (1 - position);
  }

  override inspect(): Record<string, unknown> {
    return { position: this.position };
  }
}
