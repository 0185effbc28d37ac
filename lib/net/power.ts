import type { Observable } from 'rxjs';
import { option, type OptionRules } from '../kernel/option-rules';
import { checkOptions, checkValue } from '../kernel/options';
import { Emitter } from '../kernel/stream';
import type { Timer } from '../kernel/timer';
import { DEFAULT_SUPPLY } from './drive';
import type { Input } from './input';
import { Module } from './module';
import { Pin } from './pin';
import { ratePin, SupplyRating, type SupplyRange } from './watchers/supply-ratings';
import { JUMP_VOLTS } from './watchers/volt-watcher';

/** What a part's data sheet says of its supply. */
export interface PowerOptions {
  /** The bottom of the rated range; 1 V by default. */
  readonly minVolts?: number;
  /** The top of the rated range; no limit by default. */
  readonly maxVolts?: number;
  /** Below this the part is off; `minVolts` by default. */
  readonly offBelowVolts?: number;
  /** What its pins stand whatever the supply, such as 5.5 V for tolerant inputs. Infinity checks no pin at all. */
  readonly maxPinVolts?: number;
}

/** A part's supply pins. Both may be left open. */
export type SupplyPins<Name extends string = 'VCC' | 'GND'> = Readonly<Record<Name, Pin>>;

const LIMIT = option.number('volts', { above: 0, max: Infinity });
const LOWER_LIMIT = option.number('volts', { above: 0 });
const OPTIONS: OptionRules<PowerOptions> = {
  minVolts: LOWER_LIMIT,
  maxVolts: LIMIT,
  offBelowVolts: LOWER_LIMIT,
  maxPinVolts: LIMIT,
};
const PART = option.rule('a module', (part) => part instanceof Module);
const PINS = option.rule('an object of pins', (pins) => pins instanceof Object);
const NAMES = option.rule(
  "two names, such as ['VDD', 'VSS']",
  (names) => Array.isArray(names) && names.length === 2 && names.every(option.text.accepts),
);

const DEFAULT_NAMES = ['VCC', 'GND'];

class SupplyPin extends Pin {
  /** Once it has been on a net, being on none is a broken joint. */
  wired = false;

  constructor(
    part: Module,
    name: string,
    private readonly hooks: { jumped(): void; changed(): void },
  ) {
    super(part, name, { optional: true, passive: true, analogName: name });
    part.ownPins.push(this);
    part.on(this.volts$, () => this.wired && hooks.changed());
  }

  override sense(volts: number, before: number): void {
    super.sense(volts, before);
    const jumped = !Object.is(volts, before) && !(Math.abs(volts - before) <= JUMP_VOLTS);
    if (jumped && this.owner.kernel.started) this.hooks.jumped();
  }

  override announce(started: boolean): void {
    super.announce(started);
    if (this.wired || !this.connected) return;
    this.wired = true;
    this.hooks.changed();
  }
}

/**
 * Gives a part optional supply pins, from which its other pins take their levels, pull-ups and thresholds. While the
 * part is off, its outputs let go and its inputs are `x` and have no edges. The pins draw no current.
 */
export class Power {
  readonly #part: Module;
  readonly #range: SupplyRange;
  readonly #maxPinVolts: number | undefined;
  /** Supply, then ground. Each is made when it is first asked for. */
  readonly #pins: (SupplyPin | undefined)[] = [];
  #powered = true;
  /** The part has come on in this instant, or the supply has jumped, and the board has yet to settle. */
  #starting = false;
  #jumping = false;
  #settled: Timer | undefined;
  #rating: SupplyRating | undefined;
  #switches: Emitter<boolean> | undefined;
  #changes: Emitter<void> | undefined;

  /** Call `addPins` next, once the part has made its other pins. */
  constructor(part: Module, options?: PowerOptions) {
    this.#part = checkValue('Power', 'its first argument', part, PART);
    const {
      minVolts = 1,
      maxVolts = Infinity,
      offBelowVolts = minVolts,
      maxPinVolts,
    } = checkOptions(part, options, OPTIONS);
    checkValue(
      part,
      'maxVolts',
      maxVolts,
      maxVolts < minVolts ? option.number('volts', { min: minVolts }) : LIMIT,
    );
    this.#range = { minVolts, maxVolts, offBelowVolts };
    this.#maxPinVolts = maxPinVolts;
  }

  /** True while the supply pins are left open. */
  get powered(): boolean {
    return this.#powered;
  }

  /** Each time that the part goes off or comes on. A part whose supply is there from the start hears nothing. */
  get powered$(): Observable<boolean> {
    return (this.#switches ??= new Emitter(this.#part, `a switch of the power of ${this.#part.path}`));
  }

  /** Of the supply pin. While that is left open, 5 V or what the part's `setSupply` said. */
  get supplyVolts(): number {
    return this.#fedPins()[0]?.supply ?? DEFAULT_SUPPLY;
  }

  /** Of the ground pin; 0 V while that is left open. */
  get groundVolts(): number {
    return this.#pins[1]?.volts || 0;
  }

  /** Each change of `supplyVolts` or `groundVolts` at the pins. */
  get change$(): Observable<void> {
    return (this.#changes ??= new Emitter(this.#part, `a change of the supply of ${this.#part.path}`));
  }

  /**
   * Adds the supply pins to a part's `pins`, and rates the pins that the part has by now. The two are not enumerable,
   * and exist only once they are asked for, so a board that leaves them open pays nothing.
   */
  addPins<Pins extends object, const Name extends string = 'VCC' | 'GND'>(
    pins: Pins,
    names?: readonly [supply: Name, ground: Name],
  ): Pins & SupplyPins<NoInfer<Name>> {
    checkValue(this.#part, 'what gets supply pins', pins, PINS);
    checkValue(this.#part, 'the supply pins', names ?? DEFAULT_NAMES, NAMES).forEach((name, index) => {
      if (name in pins) return;
      Object.defineProperty(pins, name, {
        configurable: true,
        get: () => (this.#pins[index] ??= this.#makePin(name)),
        // A subclass may bring a pin of that name.
        set: (value: unknown) =>
          Object.defineProperty(pins, name, { value, enumerable: true, writable: true }),
      });
    });
    if (this.#maxPinVolts !== Infinity) for (const pin of this.#fedPins()) ratePin(pin, this.#maxPinVolts);
    return pins as Pins & SupplyPins<Name>;
  }

  #makePin(name: string): SupplyPin {
    return new SupplyPin(this.#part, name, { jumped: () => this.#jump(), changed: () => this.#follow() });
  }

  #fedPins(): Pin[] {
    return this.#part.ownPins.filter((pin) => !(pin instanceof SupplyPin));
  }

  #follow(): void {
    const [supply, ground = 0] = [0, 1].map((n) => (this.#pins[n]?.wired ? this.#pins[n].volts : undefined));
    const volts = (supply ?? this.supplyVolts) - ground || 0;
    const powered = volts >= this.#range.offBelowVolts;
    const rails = { supply: Number.isNaN(supply) ? ground || 0 : supply, ground: ground || 0, powered };
    for (const pin of this.#fedPins()) pin.setRails(rails);
    if (supply !== undefined) (this.#rating ??= new SupplyRating(this.#part, this.#range)).follow(volts);
    this.#changes?.emit();
    if (powered === this.#powered) return;
    this.#powered = powered;
    this.#starting = powered && this.#part.kernel.started;
    this.#muteUntilSettled();
    this.#switches?.emit(powered);
  }

  /** Levels and thresholds that follow one supply do not move in the same delta cycle, which must make no glitch. */
  #jump(): void {
    this.#jumping = this.#powered && !this.#starting;
    this.#muteUntilSettled();
  }

  #muteUntilSettled(): void {
    this.#jumping &&= this.#powered;
    this.#setInputs(this.#jumping ? 'nothing' : this.#starting ? 'levels' : 'all');
    this.#settled ??= this.#part.timer(() => {
      this.#starting = this.#jumping = false;
      this.#setInputs('all');
    });
    this.#settled.after(0);
  }

  #setInputs(announces: Input['announces']): void {
    for (const pin of this.#fedPins()) {
      if (pin.announces === 'nothing' && announces !== 'nothing') pin.net.invalidate();
      for (const input of pin.inputs) input.announces = announces;
    }
  }
}
