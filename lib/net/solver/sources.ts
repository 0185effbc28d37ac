import { PinwaveError } from '../../kernel/errors';
import { isOptions, option, type OptionRules } from '../../kernel/option-rules';
import { checkOptions, checkValue } from '../../kernel/options';
import type { Scope } from '../../kernel/scope';
import type { Time } from '../../kernel/time';
import type { Pin } from '../pin';
import { Complex, ZERO } from './complex';
import { Element, KNEE_TOLERANCE, OHMS, siemensOf, type Law, type Segments, type Term } from './elements';
import { checkQuantity, QUANTITY, type Quantity } from './quantity';
import { Shape } from './shape';

/** `offset + amplitude * exp(-damping * t) * sin(2π * hertz * t + phase)`, with t in seconds since it was set. */
interface Sine {
  readonly offset?: number;
  readonly amplitude: number;
  readonly hertz: number;
  /** In degrees. */
  readonly phase?: number;
  /** Per second. */
  readonly damping?: number;
}

/** It begins when it is set. */
interface Ramp {
  readonly start: number;
  readonly perSecond: number;
}

interface Proportional {
  readonly control: Quantity;
  readonly gain: number;
  readonly offset?: number;
}

/** Straight lines between the points, of which the first and the last go on for ever. */
interface PiecewiseLinear {
  readonly control: Quantity;
  readonly points: readonly (readonly [x: number, y: number])[];
}

/** The volts or amperes of a source: fixed, a sine, a ramp, or a function of a quantity in the circuit. */
export type SourceValue = number | Sine | Ramp | Proportional | PiecewiseLinear;

/** What `voltageSource` and `currentSource` give. */
export interface SourceElement {
  /** A change takes effect in the next delta cycle. */
  value: SourceValue;
  /** Of the first pin above the second, even while both float. */
  readonly volts: number;
  /** Amperes through it from the first pin to the second, so a battery under load reads negative. */
  readonly current: number;
}

/** When a `controlledSwitch` closes and opens, and its resistances. */
export interface SwitchOptions {
  /** The voltage or the current that works it. */
  readonly control: Quantity;
  /** It closes when the control rises above `on`, and opens when that falls below `off`. */
  readonly on: number;
  /** In the control's unit, as `on` is. */
  readonly off: number;
  /** Its resistance while it is closed. */
  readonly onOhms: number;
  /** Its resistance while it is open, which may be Infinity. */
  readonly offOhms: number;
  /** Decides while the control starts between the two; false by default. */
  readonly initiallyClosed?: boolean;
}

/** What `controlledSwitch` gives. */
export interface SwitchElement {
  /** Whether it conducts by `onOhms` at present. */
  readonly closed: boolean;
  /** Amperes from the first pin to the second. */
  readonly current: number;
}

const NUMBER = option.rule('a finite number', Number.isFinite);
const NEEDED = option.required(NUMBER);
const CONTROL = option.required(QUANTITY);
const isPoint = (point: unknown) =>
  Array.isArray(point) && point.length === 2 && point.every(Number.isFinite);
const POINTS = option.rule(
  'a list of two or more [x, y], with x rising',
  (points) =>
    Array.isArray(points) &&
    points.length > 1 &&
    [...points].every((point, i) => isPoint(point) && (i === 0 || point[0] > points[i - 1][0])),
);
const SINE: OptionRules<Sine> = {
  offset: NUMBER,
  amplitude: NEEDED,
  hertz: option.required(option.number('hertz', { min: 0 })),
  phase: option.number('degrees'),
  damping: option.number('decays per second', { min: 0 }),
};
const RAMP: OptionRules<Ramp> = { start: NEEDED, perSecond: NEEDED };
const PROPORTIONAL: OptionRules<Proportional> = { control: CONTROL, gain: NEEDED, offset: NUMBER };
const PIECEWISE: OptionRules<PiecewiseLinear> = { control: CONTROL, points: option.required(POINTS) };
const VALUE = option.rule(
  'a number, { amplitude, hertz }, { start, perSecond }, { control, gain } or { control, points }',
  (value) => Number.isFinite(value) || isOptions(value),
);
const SWITCH: OptionRules<SwitchOptions> = {
  control: CONTROL,
  on: NEEDED,
  off: NEEDED,
  onOhms: option.required(OHMS),
  offOhms: option.required(OHMS),
  initiallyClosed: option.boolean,
};

/** A source remembers this many controlled values, so that going back to one finds its topologies again. */
const MOST_REMEMBERED = 64;
/** More than any source has segments. */
const SETTINGS_PER_VALUE = 2 ** 16;

/** The part of a source's value that moves: the real part of `size` times the shape. */
export interface Movement {
  readonly shape: Shape;
  readonly size: Complex;
}

/** An element that other voltages and currents may steer. */
abstract class Controlled extends Element {
  protected steerBy(terms: readonly Term[]): void {
    this.control = terms;
    const fresh = this.control.map(({ of }) => of).filter((of) => !this.senses.includes(of));
    if (fresh.length === 0) return;
    this.senses = [...new Set([...this.senses, ...fresh])];
    this.circuit?.attach(this);
  }
}

export class Source extends Controlled implements SourceElement {
  /** When its value was last set. */
  since: Time = 0;
  /** Counts the changes of its value. */
  changes = 0;
  private given: SourceValue = NaN;
  /** An independent value is a level, and perhaps a shape of some size. */
  private level = 0;
  private sine: Required<Sine> | undefined = undefined;
  private slope = 0;
  private shape: Shape | undefined = undefined;
  /** A controlled value has a line for each segment, and a number above 0. */
  lines: readonly { readonly gain: number; readonly offset: number }[] = [];
  number = 0;
  private numbered = 0;
  /** It then keeps its slots, so that going back and forth does not rebuild its island each time. */
  private wasIndependent = false;
  private readonly numbers = new Map<string, number>();

  constructor(
    owner: Scope,
    a: Pin,
    b: Pin,
    readonly kind: 'voltage' | 'current',
    value: SourceValue,
    readonly ohms = 0,
  ) {
    super(owner, a, b);
    this.value = value;
  }

  get value(): SourceValue {
    return this.given;
  }

  set value(value: SourceValue) {
    checkValue(this.owner, "a source's value", value, VALUE);
    if (typeof value === 'number' && value === this.given) return;
    const { slots } = this;
    this.wasIndependent ||= this.number === 0 && this.island !== undefined;
    if (typeof value === 'number') this.hold(value);
    else if ('points' in value) this.bend(checkOptions(this.owner, value, PIECEWISE));
    else if ('control' in value) {
      const { control, gain, offset = 0 } = checkOptions(this.owner, value, PROPORTIONAL);
      this.follow(control, [{ gain, offset }], []);
    } else if ('start' in value) this.ramp(checkOptions(this.owner, value, RAMP));
    else this.swing(checkOptions(this.owner, value, SINE));
    this.given = value;
    this.since = this.owner.now();
    this.changes++;
    if (this.slots !== slots) this.circuit?.rewire();
    this.circuit?.noteChange(this);
  }

  /** Of the island's inputs: an independent value takes two more, for its derivatives. */
  override get slots(): number {
    return this.number === 0 || this.wasIndependent ? 3 : 1;
  }

  get volts(): number {
    return this.across ?? 0;
  }

  override get setting(): number {
    return this.number * SETTINGS_PER_VALUE + this.segment;
  }

  get law(): Law {
    const { gain, offset } = this.number === 0 ? { gain: 0, offset: 0 } : this.lines[this.segment];
    const drive = this.number === 0 ? 1 : 0;
    if (this.kind === 'current') return { kind: 'conductance', value: 0, offset, gain, drive };
    if (this.ohms === 0) return { kind: 'voltage', value: 0, offset, gain, drive };
    const value = siemensOf(this.ohms);
    return {
      kind: 'conductance',
      value,
      offset: -value * offset,
      gain: -value * gain,
      drive: -value * drive,
    };
  }

  /** Writes its value and two derivatives, as they were `lead` nanoseconds before `now`, from a slot on. */
  load(inputs: number[], slot: number, now: Time, lead: number): Movement | undefined {
    const { shape, sine, level, slope } = this;
    const age = now - this.since;
    inputs[slot] = level + slope * (age - lead);
    inputs[slot + 1] = slope;
    inputs[slot + 2] = 0;
    if (shape === undefined) return undefined;
    if (sine === undefined) return { shape, size: new Complex(slope) };
    // Whole cycles are dropped first, so that the phase is as exact after a day as after a second.
    const rest = age % 1e9;
    const cycles = ((sine.hertz * ((age - rest) / 1e9)) % 1) + (sine.hertz * (rest - lead)) / 1e9;
    const angle = 2 * Math.PI * ((cycles + sine.phase / 360) % 1);
    const amplitude = sine.amplitude * (shape.rate.re === 0 ? 1 : Math.exp(shape.rate.re * (age - lead)));
    const size = new Complex(amplitude * Math.sin(angle), -amplitude * Math.cos(angle));
    const velocity = size.times(shape.rate);
    inputs[slot] += size.re;
    inputs[slot + 1] = velocity.re;
    inputs[slot + 2] = velocity.times(shape.rate).re;
    return shape.speed === 0 ? undefined : { shape, size };
  }

  private hold(level: number): void {
    this.level = level;
    this.slope = this.number = this.segment = 0;
    this.sine = this.shape = this.segments = undefined;
    this.control = [];
  }

  private ramp({ start, perSecond }: Ramp): void {
    this.hold(start);
    this.slope = perSecond * 1e-9;
    if (perSecond !== 0) this.shape = new Shape(ZERO, 1);
  }

  private swing({ offset = 0, amplitude, hertz, phase = 0, damping = 0 }: Sine): void {
    this.hold(offset);
    this.sine = { offset, amplitude, hertz, phase, damping };
    this.shape = new Shape(new Complex(-damping * 1e-9 + 0, 2 * Math.PI * hertz * 1e-9));
  }

  private bend({ control, points }: PiecewiseLinear): void {
    const lines: Source['lines'][number][] = [];
    const knees: number[] = [];
    for (let i = 1; i < points.length; i++) {
      const [[x0, y0], [x1, y1]] = [points[i - 1], points[i]];
      const gain = (y1 - y0) / (x1 - x0);
      if (gain === lines.at(-1)?.gain) continue;
      // From the point nearer to 0, which loses fewer digits.
      lines.push({ gain, offset: Math.abs(x0) < Math.abs(x1) ? y0 - gain * x0 : y1 - gain * x1 });
      if (i > 1) knees.push(x0);
    }
    this.follow(control, lines, knees);
  }

  private follow(control: Quantity, lines: Source['lines'], knees: readonly number[]): void {
    const { terms } = checkQuantity(this.owner, control);
    this.hold(0);
    this.steerBy(terms);
    this.lines = lines;
    if (knees.length > 0) this.segments = segmentsBetween(knees);
    this.segment = knees.filter((knee) => knee < this.position).length;
    const key = JSON.stringify([terms.map(({ gain, of }) => [gain, this.senses.indexOf(of)]), lines, knees]);
    if (this.numbers.size > MOST_REMEMBERED) this.numbers.clear();
    this.numbers.set(key, (this.number = this.numbers.get(key) ?? ++this.numbered));
  }
}

function segmentsBetween(knees: readonly number[]): Segments {
  const narrowest = knees.reduce(
    (least, knee, i) => (i > 0 ? Math.min(least, knee - knees[i - 1]) : least),
    1,
  );
  return {
    lows: [-Infinity, ...knees],
    highs: [...knees, Infinity],
    tolerance: KNEE_TOLERANCE * Math.max(narrowest, 1e-3),
  };
}

export class Switch extends Controlled implements SwitchElement {
  readonly options: SwitchOptions;

  constructor(owner: Scope, a: Pin, b: Pin, options: SwitchOptions) {
    super(owner, a, b);
    const { control, on, off, initiallyClosed } = (this.options = {
      ...checkOptions(owner, options, SWITCH),
    });
    if (off > on) {
      throw new PinwaveError(
        `${owner.path || 'The simulation'}: a switch's off level must not be above its on level, not ${off} and ${on}. For the other sense, negate the control with weightedSum`,
      );
    }
    this.steerBy(checkQuantity(owner, control).terms);
    this.segments = { lows: [-Infinity, off], highs: [on, Infinity], tolerance: KNEE_TOLERANCE };
    this.segment = initiallyClosed ? 1 : 0;
  }

  get closed(): boolean {
    return this.segment === 1;
  }

  get law(): Law {
    return {
      kind: 'conductance',
      value: siemensOf(this.closed ? this.options.onOhms : this.options.offOhms),
    };
  }
}
