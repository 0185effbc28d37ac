import { option, type OptionRule, type OptionRules } from '../../kernel/option-rules';
import { checkOptions, checkValue } from '../../kernel/options';
import type { Scope } from '../../kernel/scope';
import type { Duration } from '../../kernel/time';
import type { Pin } from '../pin';
import type { Circuit } from './circuit';
import { tidy } from './curve';
import type { Island } from './island';
import type { Solution } from './solution';

/** What a module's `resistor` gives. */
export interface ResistorElement {
  /** Infinity is open, so this is a switch too. A change takes effect in the next delta cycle. */
  ohms: number;
  /** Amperes from the first pin to the second. */
  readonly current: number;
}

/** What a module's `capacitor` gives. */
export interface CapacitorElement {
  /** Of the first pin above the second, even while both float. */
  readonly volts: number;
  /** Amperes from the first pin to the second. */
  readonly current: number;
}

/** What `inductor` gives. */
export interface InductorElement {
  /** Amperes from the first pin to the second. */
  readonly current: number;
}

/** What a module's `diode` gives. */
export interface DiodeElement {
  /** Amperes from anode to cathode. */
  readonly current: number;
  /** The coulombs that have passed so far. Two readings give the exact mean current between them. */
  readonly charge: number;
}

/** Two straight lines: no current up to `forwardVolts`, and a slope of `ohms` above. */
export interface DiodeModel {
  /** The knee, where it begins to conduct. */
  readonly forwardVolts: number;
  /** Its resistance above the knee. */
  readonly ohms: number;
}

/** A pin stands for its voltage, and an element for its current. */
export interface Term {
  readonly gain: number;
  readonly of: Pin | Element;
}

/**
 * What an element does for the present. With `own = offset + gain * control + drive * input`, a conductance passes
 * `value * volts + own`, and a voltage holds `own` across itself. The input is a source's value.
 */
export interface Law {
  readonly kind: 'conductance' | 'voltage' | 'capacitor' | 'inductor';
  /** Siemens, farads or henries. */
  readonly value: number;
  readonly offset?: number;
  readonly gain?: number;
  readonly drive?: number;
}

/** The values of its control for which an element keeps each of its laws. A switch's segments overlap. */
export interface Segments {
  readonly lows: readonly number[];
  readonly highs: readonly number[];
  /** This close to a knee either segment will do, so that rounding never makes it chatter. */
  readonly tolerance: number;
}

export const KNEE_TOLERANCE = 1e-9;

/** A smaller resistance counts as this, which keeps the current through a closed switch defined. */
const LEAST_OHMS = 1e-3;
/** Of an inductor at the operating point, where a true short would leave a loop of them undecided. */
export const SHORT_SIEMENS = 1e9;

export const siemensOf = (ohms: number): number => 1 / Math.max(ohms, LEAST_OHMS);

export const OPEN: Law = { kind: 'conductance', value: 0 };
export const OHMS: OptionRule = option.number('ohms', { min: 0, max: Infinity });
const FARADS = option.number('farads', { above: 0 });
const HENRIES = option.number('henries', { above: 0 });
const DIODE: OptionRules<DiodeModel> = {
  forwardVolts: option.required(option.number('volts', { min: 0 })),
  ohms: option.required(option.number('ohms', { min: 0 })),
};

/** What joins two nets. */
export abstract class Element {
  circuit: Circuit | undefined = undefined;
  island: Island | undefined = undefined;
  /** Its place among the island's elements. */
  link = 0;
  /** What steers it, and all that has ever done so, which belongs to its island. */
  control: readonly Term[] = [];
  senses: readonly (Pin | Element)[] = [];
  segments: Segments | undefined = undefined;
  segment = 0;
  /** Where its control last stood. */
  position = 0;

  constructor(
    readonly owner: Scope,
    readonly a: Pin,
    readonly b: Pin,
  ) {}

  /** Equal settings mean equal laws. */
  get setting(): number {
    return this.segment;
  }

  /** How many of its island's inputs it takes. */
  get slots(): number {
    return 1;
  }

  abstract get law(): Law;

  get current(): number {
    return (this.island?.solution?.current(this.link).at(this.owner.now()) ?? 0) + 0;
  }

  /** Keeps what it must remember of a solution that is about to be replaced. */
  carryOver?(solution: Solution, elapsed: number): void;

  protected get across(): number | undefined {
    const curve = this.island?.solution?.across(this.link);
    return curve && tidy(curve.at(this.owner.now()));
  }
}

export class Resistance extends Element implements ResistorElement {
  private value = Infinity;

  constructor(owner: Scope, a: Pin, b: Pin, ohms: number) {
    super(owner, a, b);
    this.ohms = ohms;
  }

  get ohms(): number {
    return this.value;
  }

  set ohms(ohms: number) {
    if (ohms === this.value) return;
    this.value = checkValue(this.owner, 'a resistance', ohms, OHMS);
    this.circuit?.noteChange(this);
  }

  override get slots(): number {
    return 0;
  }

  override get setting(): number {
    return siemensOf(this.value);
  }

  get law(): Law {
    return { kind: 'conductance', value: this.setting };
  }
}

/** A capacitor or an inductor. */
export abstract class Storage extends Element {
  /** The volts or amperes that the next solution starts from. */
  state: number;
  /** It still takes its state from the operating point. */
  awaitsSteady: boolean;
  /** The operating point is being found just now. */
  steadying = false;

  constructor(
    owner: Scope,
    a: Pin,
    b: Pin,
    readonly initial: number | 'steady',
  ) {
    super(owner, a, b);
    this.awaitsSteady = initial === 'steady';
    this.state = initial === 'steady' ? 0 : initial;
  }

  override get setting(): number {
    return this.steadying ? 1 : 0;
  }
}

export class Capacitance extends Storage implements CapacitorElement {
  readonly farads: number;

  constructor(owner: Scope, a: Pin, b: Pin, farads: number, initial: number | 'steady') {
    super(owner, a, b, initial);
    this.farads = checkValue(owner, 'a capacitance', farads, FARADS);
  }

  get law(): Law {
    return this.steadying ? OPEN : { kind: 'capacitor', value: this.farads };
  }

  get volts(): number {
    return this.across ?? this.state;
  }

  override carryOver(solution: Solution, elapsed: number): void {
    this.state = solution.across(this.link).after(elapsed);
  }
}

export class Inductance extends Storage implements InductorElement {
  readonly henries: number;

  constructor(owner: Scope, a: Pin, b: Pin, henries: number, initial: number | 'steady') {
    super(owner, a, b, initial);
    this.henries = checkValue(owner, 'an inductance', henries, HENRIES);
  }

  get law(): Law {
    return this.steadying
      ? { kind: 'conductance', value: SHORT_SIEMENS }
      : { kind: 'inductor', value: this.henries };
  }

  override get current(): number {
    return this.island?.solution ? super.current : this.state;
  }

  /** A path that is missing only between two delta cycles costs it nothing. */
  override carryOver(solution: Solution, elapsed: number): void {
    if (elapsed > 0 || this.steadying) this.state = solution.current(this.link).after(elapsed);
  }
}

export class Junction extends Element implements DiodeElement {
  readonly forwardVolts: number;
  readonly ohms: number;
  private passed = 0;

  constructor(owner: Scope, anode: Pin, cathode: Pin, model: DiodeModel) {
    super(owner, anode, cathode);
    ({ forwardVolts: this.forwardVolts, ohms: this.ohms } = checkOptions(owner, model, DIODE));
    this.control = [
      { gain: 1, of: anode },
      { gain: -1, of: cathode },
    ];
    const knee = this.forwardVolts;
    this.segments = { lows: [-Infinity, knee], highs: [knee, Infinity], tolerance: KNEE_TOLERANCE };
  }

  get law(): Law {
    const value = siemensOf(this.ohms);
    return this.segment === 0 ? OPEN : { kind: 'conductance', value, offset: -value * this.forwardVolts };
  }

  get charge(): number {
    const solution = this.island?.solution;
    return solution ? this.chargeAfter(solution, solution.span.elapsedAt(this.owner.now())) : this.passed;
  }

  override carryOver(solution: Solution, elapsed: number): void {
    this.passed = this.chargeAfter(solution, elapsed);
  }

  /** Counts the charge of a steady current. */
  pass(amperes: number, duration: Duration): void {
    this.passed += amperes * duration * 1e-9;
  }

  private chargeAfter(solution: Solution, elapsed: number): number {
    return this.segment === 0 ? this.passed : this.passed + solution.current(this.link).areaAfter(elapsed);
  }
}

export const describeOwners = (elements: readonly Element[]): string =>
  [...new Set(elements.map(({ owner }) => owner.path || 'the simulation'))].join(', ');
