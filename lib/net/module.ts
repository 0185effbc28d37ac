import type { Observable, Subscription } from 'rxjs';
import { option } from '../kernel/option-rules';
import { checkOptions, checkValue } from '../kernel/options';
import { checkParent, Scope } from '../kernel/scope';
import { DEFAULT_SUPPLY, type Output } from './drive';
import { Pin } from './pin';
import type { PinOptions } from './pin-options';
import type { Simulation } from './simulation';
import { Capacitance, Junction, Resistance } from './solver/elements';
import type { CapacitorElement, DiodeElement, DiodeModel, ResistorElement } from './solver/elements';

const VOLTS = option.number('volts');
const WRITABLE = option.rule('a pin or a signal', (value) => value instanceof Object && 'write' in value);

/** A chip, a peripheral or a part: a named owner of pins, signals and processes. */
export class Module extends Scope {
  /** The simulation that it is part of. */
  readonly sim: Simulation;
  /** @internal */
  readonly ownPins: Pin[] = [];
  #supply = DEFAULT_SUPPLY;

  /** `parent` is the simulation or another module, in which `name` must be unique. */
  constructor(parent: Scope, name: string) {
    super(checkParent(parent, 'A module'), name);
    this.sim = this.root as Simulation;
  }

  /** Declares a pin, which lets its net go until it is first written. */
  protected pin(name: string, options?: PinOptions): Pin {
    const pin = new Pin(this, name, options, this.#supply);
    this.ownPins.push(pin);
    return pin;
  }

  /** Puts a resistor or a switch between two pins. An `optional` pin serves as an inner node. */
  protected resistor(a: Pin, b: Pin, ohms: number): ResistorElement {
    return this.sim.addElement(new Resistance(this, a, b, ohms));
  }

  /** It starts empty, with `a` at `initialVolts` above `b`, or at the operating point if that is `'steady'`. */
  protected capacitor(
    a: Pin,
    b: Pin,
    farads: number,
    options?: { initialVolts?: number | 'steady' },
  ): CapacitorElement {
    const { initialVolts = 0 } = checkOptions(
      this,
      options,
      { initialVolts: option.either(VOLTS, option.oneOf('steady')) },
      Module,
    );
    return this.sim.addElement(new Capacitance(this, a, b, farads, initialVolts));
  }

  /** Puts a diode between two pins. */
  protected diode(anode: Pin, cathode: Pin, model: DiodeModel): DiodeElement {
    return this.sim.addElement(new Junction(this, anode, cathode, model));
  }

  /** Writes each value of a stream to a pin. */
  protected drive(pin: Pin, output$: Observable<Output | number>): Subscription;
  /** Writes each value of a stream to a signal. */
  protected drive<T>(signal: { write(value: T): void }, value$: Observable<T>): Subscription;
  protected drive<T>(target: { write(value: T): void }, value$: Observable<T>): Subscription {
    checkValue(this, 'what is driven', target, WRITABLE);
    return this.on(value$, (value) => target.write(value));
  }

  /** Sets the voltage that this module's logic levels, pull-ups and thresholds refer to. It starts at 5 V. */
  protected setSupply(volts: number): void {
    this.#supply = checkValue(this, 'the supply', volts, VOLTS);
    for (const pin of this.ownPins) pin.setSupply(volts);
  }
}
