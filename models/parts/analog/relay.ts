import {
  checkOptions,
  checkValue,
  currentOf,
  exceeds,
  formatValue,
  inductor,
  Module,
  ms,
  option,
  voltageOf,
  watchRating,
  weightedSum,
  type Duration,
  type InductorElement,
  type OptionRules,
  type PartSummary,
  type PartView,
  type ReadonlySignal,
  type Scope,
} from 'pinwave';
import { drawRelay } from '../views/drawings';
import { Contact, CONTACT_OPTIONS, type ContactOptions } from './contact';
import { HENRIES } from './inductor';
import { LEAD, SPARE_LEAD } from './leads';
import { HEATING_TIME, MAX_AMPERES, MAX_VOLTS, SLOW_HEATING_TIME } from './ratings';

/** The coil, the armature and the ratings of a `Relay`. A rating of Infinity is not checked. */
export interface RelayOptions extends ContactOptions {
  /** The coil's nominal voltage, which the other defaults follow; 5 V by default. */
  readonly coilVolts?: number;
  /** The coil's resistance; by default 70 Ω at 5 V, and in proportion to the square of `coilVolts`. */
  readonly coilOhms?: number;
  /** The coil's inductance; by default 2 ms times `coilOhms`. */
  readonly coilHenries?: number;
  /** The steady voltage whose current pulls the armature in; 75 % of `coilVolts` by default. */
  readonly pullInVolts?: number;
  /** The steady voltage whose current lets the armature go; 10 % of `coilVolts` by default. */
  readonly dropOutVolts?: number;
  /** The nanoseconds from the coil's current passing either level until a contact closes; 3 ms by default. */
  readonly travelTime?: Duration;
  /** The highest voltage across the coil as it is switched off; 50 V by default, or twice `coilVolts` if that is more. */
  readonly maxKickVolts?: number;
  /** The highest current through the contacts; 10 A by default. */
  readonly maxAmperes?: number;
}

const COIL_VOLTS = option.number('volts', { above: 0 });
const OPTIONS: OptionRules<RelayOptions> = {
  ...CONTACT_OPTIONS,
  coilVolts: COIL_VOLTS,
  coilOhms: option.number('ohms', { above: 0 }),
  coilHenries: HENRIES,
  pullInVolts: COIL_VOLTS,
  dropOutVolts: COIL_VOLTS,
  travelTime: option.duration,
  maxKickVolts: MAX_VOLTS,
  maxAmperes: MAX_AMPERES,
};

/** From the SRD series: 70 Ω at 5 V, and 120 % of the nominal voltage at most. */
const OHMS_PER_VOLT_SQUARED = 70 / 25;
const MOST_OVERDRIVE = 1.2;
/** Assumed: the coil's time constant, and its losses as a multiple of its resistance, which limit a kick. */
const COIL_SECONDS = 2e-3;
const LOSS_RATIO = 100;

/** A relay with one changeover contact, by default an SRD-05VDC. Its coil works with either polarity. */
export class Relay extends Module {
  /** The coil, and the changeover contact: `no` is normally open, and `nc` normally closed. */
  readonly pins = {
    coilA: this.pin('coilA', LEAD),
    coilB: this.pin('coilB', LEAD),
    // Not passive, or contacts that are left open would be a circuit without a reference.
    common: this.pin('common', { optional: true }),
    no: this.pin('no', SPARE_LEAD),
    nc: this.pin('nc', SPARE_LEAD),
  };
  readonly #closed = this.signal('closed', false);
  /** Whether `common` is on `no`, without the bounce. */
  readonly closed: ReadonlySignal<boolean> = this.#closed;
  readonly #coil: InductorElement;
  readonly #contacts: { readonly no: Contact; readonly nc: Contact };
  readonly #travelTime: Duration;
  readonly #pullInAmperes: number;
  /** The armature leaves one contact halfway through its travel, and meets the other at the end. */
  readonly #breaks = this.timer(() => this.#set(!this.#pulled, false));
  readonly #makes = this.timer(() => this.#set(this.#pulled, true));
  #pulled = false;
  #operations = 0;

  constructor(parent: Scope, name: string, options: RelayOptions = {}) {
    super(parent, name);
    const {
      coilVolts = 5,
      coilOhms = OHMS_PER_VOLT_SQUARED * coilVolts ** 2,
      coilHenries = COIL_SECONDS * coilOhms,
      pullInVolts = 0.75 * coilVolts,
      dropOutVolts = Math.min(0.1 * coilVolts, pullInVolts / 2),
      travelTime = ms(3),
      maxKickVolts = Math.max(50, 2 * coilVolts),
      maxAmperes = 10,
      bounce,
    } = checkOptions(this, options, OPTIONS, Relay);
    const lower = option.rule(`below pullInVolts, which is ${pullInVolts}`, () => dropOutVolts < pullInVolts);
    checkValue(this, 'dropOutVolts', dropOutVolts, lower);
    this.#travelTime = travelTime;
    this.#pullInAmperes = pullInVolts / coilOhms;

    const { coilA, coilB, common, no, nc } = this.pins;
    const winding = this.pin('winding', SPARE_LEAD);
    this.resistor(coilA, winding, coilOhms);
    this.resistor(winding, coilB, LOSS_RATIO * coilOhms);
    this.#coil = inductor(this, winding, coilB, coilHenries);
    this.#followCoil(this.#pullInAmperes, dropOutVolts / coilOhms);
    const [make, rest] = [no, nc].map((pin) => this.resistor(common, pin, Infinity));
    this.#contacts = {
      no: new Contact(this, make, { bounce }),
      nc: new Contact(this, rest, { bounce }, true),
    };

    watchRating(this, weightedSum([make, rest].map((contact) => [1, currentOf(contact)])), {
      name: 'contact current',
      unit: 'A',
      limit: maxAmperes,
      eitherSign: true,
      meanOver: HEATING_TIME,
    });
    watchRating(this, voltageOf(coilA, coilB), {
      name: 'coil voltage',
      unit: 'V',
      limit: maxKickVolts,
      eitherSign: true,
      hint: 'Is it switched off without a flyback diode, or is that the wrong way round?',
    });
    watchRating(this, currentOf(this.#coil), {
      name: 'coil current',
      unit: 'A',
      limit: (MOST_OVERDRIVE * coilVolts) / coilOhms,
      eitherSign: true,
      meanOver: SLOW_HEATING_TIME,
      hint: `The coil is made for ${formatValue(coilVolts, 'V')}`,
    });
  }

  /** Amperes from `coilA` to `coilB`. */
  get coilCurrent(): number {
    return this.#coil.current;
  }

  /** @internal */
  view(): PartView {
    const closed = this.closed.value;
    return {
      svg: drawRelay(closed),
      text: `${closed ? 'closed' : 'open'}\n${formatValue(Math.abs(this.coilCurrent), 'A')}`,
    };
  }

  /** @internal */
  summary(): PartSummary {
    const count = this.#operations;
    const history =
      count === 0 ? 'has never closed' : `has closed ${count === 1 ? 'once' : `${count} times`}`;
    const amperes = Math.abs(this.coilCurrent);
    const coil = `its coil carries ${formatValue(amperes, 'A')}`;
    const tooWeak = !this.#pulled && amperes > this.#pullInAmperes / 100;
    return {
      title: `is ${this.closed.value ? 'closed' : 'open'}, and ${history}; ${coil}`,
      lines: tooWeak ? [`It takes ${formatValue(this.#pullInAmperes, 'A')} to pull it in`] : [],
    };
  }

  /** Gives snapshots the coil's current. */
  override inspect(): Record<string, unknown> {
    return { coilCurrent: this.coilCurrent };
  }

  #followCoil(pullInAmperes: number, dropOutAmperes: number): void {
    const [level, hysteresis] = [(pullInAmperes + dropOutAmperes) / 2, pullInAmperes - dropOutAmperes];
    const pulls = [1, -1].map((sign) => {
      return exceeds(this, weightedSum([[sign, currentOf(this.#coil)]]), level, { hysteresis });
    });
    for (const pull of pulls) this.on(pull.value$, () => this.#move(pulls.some(({ value }) => value)));
  }

  #move(pulled: boolean): void {
    if (pulled === this.#pulled) return;
    this.#pulled = pulled;
    this.#breaks.after(Math.floor(this.#travelTime / 2));
    this.#makes.after(this.#travelTime);
  }

  #set(normallyOpen: boolean, closed: boolean): void {
    const contact = normallyOpen ? this.#contacts.no : this.#contacts.nc;
    if (contact.closed === closed) return;
    // A contact that chattered as it opened could still touch when the other one closes.
    contact.set(closed, { cleanly: !closed });
    if (!normallyOpen) return;
    this.#closed.write(closed);
    if (closed) this.#operations++;
  }
}
