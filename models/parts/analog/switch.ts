import {
  checkOptions,
  Module,
  option,
  type OptionRules,
  type PartView,
  type ReadonlySignal,
  type Scope,
  type Signal,
} from 'pinwave';
import { Contact, CONTACT_OPTIONS, type ContactOptions } from './contact';
import { LEAD } from './leads';

/** How a `Switch` starts, and how it bounces. */
export interface SwitchOptions extends ContactOptions {
  /** Whether it starts closed; false by default. */
  readonly closed?: boolean;
}

const OPTIONS: OptionRules<SwitchOptions> = { ...CONTACT_OPTIONS, closed: option.boolean };

/** A switch between `a` and `b` that stays where it is put. */
export class Switch extends Module {
  /** The two sides of the contact. */
  readonly pins = { a: this.pin('a', LEAD), b: this.pin('b', LEAD) };
  /** Whether it is closed. This signal does not bounce. */
  readonly closed: ReadonlySignal<boolean>;
  readonly #closed: Signal<boolean>;
  readonly #contact: Contact;

  constructor(parent: Scope, name: string, options: SwitchOptions = {}) {
    super(parent, name);
    const { bounce, closed = false } = checkOptions(this, options, OPTIONS, Switch);
    this.closed = this.#closed = this.signal('closed', closed);
    this.#contact = new Contact(this, this.resistor(this.pins.a, this.pins.b, Infinity), { bounce }, closed);
  }

  /** Closes the contact. */
  close(): void {
    this.#move(true);
  }

  /** Opens the contact. */
  open(): void {
    this.#move(false);
  }

  /** Opens the contact if it is closed, and closes it if it is open. */
  toggle(): void {
    this.#move(!this.#contact.closed);
  }

  /** @internal */
  view(): PartView {
    const choices = [
      { label: 'Open', call: ['open'] },
      { label: 'Closed', call: ['close'] },
    ] as const;
    return {
      controls: [{ kind: 'choice', label: 'Contact', value: this.closed.value ? 'Closed' : 'Open', choices }],
    };
  }

  #move(closed: boolean): void {
    this.#closed.write(closed);
    this.#contact.set(closed);
  }
}
