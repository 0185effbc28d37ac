import { checkOptions, Module, type PartView, type ReadonlySignal, type Scope } from 'pinwave';
import { Contact, CONTACT_OPTIONS, type ContactOptions } from './contact';
import { LEAD } from './leads';

/** A push button, which joins `a` and `b` while it is pressed. */
export class Button extends Module {
  /** The two sides of the contact. */
  readonly pins = { a: this.pin('a', LEAD), b: this.pin('b', LEAD) };
  readonly #pressed = this.signal('pressed', false);
  /** Whether it is pressed. This signal does not bounce. */
  readonly pressed: ReadonlySignal<boolean> = this.#pressed;
  readonly #contact: Contact;

  constructor(parent: Scope, name: string, options: ContactOptions = {}) {
    super(parent, name);
    const { bounce } = checkOptions(this, options, CONTACT_OPTIONS, Button);
    this.#contact = new Contact(this, this.resistor(this.pins.a, this.pins.b, Infinity), { bounce });
  }

  /** Closes the contact, until `release`. */
  press(): void {
    this.#move(true);
  }

  /** Opens the contact. */
  release(): void {
    this.#move(false);
  }

  /** @internal */
  view(): PartView {
    const down = this.pressed.value;
    return { controls: [{ kind: 'key', label: 'Press', down, press: ['press'], release: ['release'] }] };
  }

  #move(pressed: boolean): void {
    this.#pressed.write(pressed);
    this.#contact.set(pressed);
  }
}
