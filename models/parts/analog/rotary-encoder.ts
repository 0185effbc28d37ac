import {
  checkOptions,
  checkValue,
  Module,
  ms,
  option,
  type Duration,
  type PartView,
  type ReadonlySignal,
  type Scope,
} from 'pinwave';
import { Contact, CONTACT_OPTIONS, type ContactOptions } from './contact';
import { LEAD } from './leads';

const PHASES = 4;

/** A quadrature encoder: two contacts to `common`, both open at each detent. Clockwise, `a` closes first. */
export class RotaryEncoder extends Module {
  /** The two contacts, and the lead that they share. */
  readonly pins = { a: this.pin('a', LEAD), b: this.pin('b', LEAD), common: this.pin('common', LEAD) };
  readonly #position = this.signal('position', 0);
  /** The last detent that it reached, counted clockwise. */
  readonly position: ReadonlySignal<number> = this.#position;
  readonly #contacts: readonly Contact[];
  readonly #timer = this.timer(() => this.#step());
  /** Counted in changes of a contact. */
  #phase = 0;
  readonly #turns: { phases: number; readonly interval: Duration }[] = [];

  constructor(parent: Scope, name: string, options: ContactOptions = {}) {
    super(parent, name);
    const { bounce } = checkOptions(this, options, CONTACT_OPTIONS, RotaryEncoder);
    const { a, b, common } = this.pins;
    this.#contacts = [a, b].map((pin) => new Contact(this, this.resistor(pin, common, Infinity), { bounce }));
  }

  /**
   * Turns clockwise, or back for a negative count, after any turns that are still going on. Each detent takes
   * `perDetent` nanoseconds; 20 ms by default.
   */
  turn(detents: number, perDetent: Duration = ms(20)): void {
    checkValue(this, 'detents', detents, option.whole());
    const interval = Math.ceil(checkValue(this, 'perDetent', perDetent, option.duration) / PHASES);
    if (detents === 0) return;
    this.#turns.push({ phases: detents * PHASES, interval });
    if (!this.#timer.pending) this.#timer.after(interval);
  }

  /** @internal */
  view(): PartView {
    return {
      text: `Detent ${this.position.value}`,
      controls: [
        { kind: 'button', label: 'Left', call: ['turn', -1] },
        { kind: 'button', label: 'Right', call: ['turn', 1] },
      ],
      columns: 2,
    };
  }

  #step(): void {
    const [turn] = this.#turns;
    const direction = Math.sign(turn.phases);
    turn.phases -= direction;
    this.#phase += direction;
    const within = this.#phase & (PHASES - 1);
    this.#contacts[0].set(within === 1 || within === 2);
    this.#contacts[1].set(within === 2 || within === 3);
    if (within === 0) this.#position.write(this.#phase / PHASES);
    if (turn.phases === 0) this.#turns.shift();
    if (this.#turns.length > 0) this.#timer.after(this.#turns[0].interval);
  }
}
