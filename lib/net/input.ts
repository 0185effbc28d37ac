import type { Observable } from 'rxjs';
import { PinwaveError } from '../kernel/errors';
import type { Scope } from '../kernel/scope';
import { Emitter } from '../kernel/stream';
import { DEFAULT_SUPPLY } from './drive';
import { Net } from './net';

export type Bit = 0 | 1;
/** `x` is unknown: the net floats, or lies between the thresholds of an input without hysteresis. */
export type Level = Bit | 'x';

/** As fractions of the module's supply. */
export interface Thresholds {
  readonly low: number;
  readonly high: number;
  /** Keeps its level between the thresholds, as a Schmitt trigger does. */
  readonly hysteresis?: boolean;
}

export const CMOS: Thresholds = { low: 0.3, high: 0.7 };

/** Levels are kept as numbers, which compare much faster than a mix of numbers and strings. */
const X = 2;
type Code = Bit | typeof X;
const levelOf = (code: Code): Level => (code === X ? 'x' : code);

/** Turns the voltage of a net into logic levels and edges. */
export class Input {
  /** @internal */
  net: Net;
  /** @internal */
  lowVolts = 0;
  /** @internal */
  highVolts = 0;
  /** @internal Someone has asked for more than its levels. */
  heardInVolts = false;
  private sensed: Code = X;
  private guess: Bit = 0;
  private announced: Code = X;
  /** The last level that was not `x`, and the same as the listeners last heard it. */
  private known: Code = X;
  private announcedKnown: Code = X;
  private levels: Emitter<Level> | undefined = undefined;
  private edges: Emitter<Bit> | undefined = undefined;
  private rises: Emitter<void> | undefined = undefined;
  private falls: Emitter<void> | undefined = undefined;

  /** @internal */
  constructor(
    readonly owner: Scope,
    readonly name: string,
    private readonly thresholds: Thresholds,
    net = new Net(owner),
  ) {
    if (!(thresholds.low <= thresholds.high)) {
      const given = `${thresholds.low} and ${thresholds.high}`;
      throw new PinwaveError(
        `${this.path} needs a low threshold that is not above the high one, not ${given}`,
      );
    }
    this.net = net;
    this.scale(DEFAULT_SUPPLY);
    net.addInput(this);
  }

  get path(): string {
    return this.owner.pathOf(this.name);
  }

  get level(): Level {
    this.net.refresh();
    return levelOf(this.sensed);
  }

  /** What the circuit behind the input sees when the level is `x`: the nearer level, or the last one if it floats. */
  get bit(): Bit {
    this.net.refresh();
    return this.guess;
  }

  /** Whether `bit` may change without an event, because nobody watches a net that is on the move. */
  get drifting(): boolean {
    return this.net.drifting;
  }

  /** The present level, then each new one. */
  get level$(): Observable<Level> {
    return (this.levels ??= this.stream('a level', () => this.level));
  }

  /** The level after each edge. Passing through `x` and back makes none. */
  get edge$(): Observable<Bit> {
    return (this.edges ??= this.edgeStream('an edge'));
  }

  get rise$(): Observable<void> {
    return (this.rises ??= this.edgeStream('a rise', 1));
  }

  get fall$(): Observable<void> {
    return (this.falls ??= this.edgeStream('a fall', 0));
  }

  /** `bit`, with a diagnostic if the level is unknown. */
  read(): Bit {
    if (this.level === 'x') {
      if (Number.isNaN(this.net.volts))
        this.owner.report('floating-input', `${this.path} is read while it floats`);
      else this.owner.report('uncertain-input', `${this.path} is read between its thresholds`);
    }
    return this.guess;
  }

  /** @internal Whether each change of the net must be an event. */
  get watched(): boolean {
    return this.levelWatched;
  }

  /** @internal */
  get levelWatched(): boolean {
    return Boolean(this.levels?.watched || this.edges?.watched || this.rises?.watched || this.falls?.watched);
  }

  /** @internal Whether `level` would stay as it is at this voltage. */
  keepsLevel(volts: number): boolean {
    if (volts <= this.lowVolts) return this.sensed === 0;
    if (volts >= this.highVolts) return this.sensed === 1;
    return this.thresholds.hysteresis === true || this.sensed === X;
  }

  /** @internal */
  keepsBit(volts: number): boolean {
    const high = 2 * volts >= this.lowVolts + this.highVolts;
    return this.keepsLevel(volts) && (this.sensed !== X || high === (this.guess === 1));
  }

  /** @internal */
  scale(supply: number): void {
    this.lowVolts = this.thresholds.low * supply;
    this.highVolts = this.thresholds.high * supply;
  }

  /** @internal Takes the net's voltage, NaN if it floats. */
  sense(volts: number): void {
    if (volts <= this.lowVolts) this.sensed = this.known = this.guess = 0;
    else if (volts >= this.highVolts) this.sensed = this.known = this.guess = 1;
    else if (Number.isNaN(volts)) this.sensed = X;
    else if (this.thresholds.hysteresis) this.sensed = this.known = this.guess;
    else {
      this.sensed = X;
      this.guess = 2 * volts >= this.lowVolts + this.highVolts ? 1 : 0;
    }
  }

  /** @internal */
  announce(started: boolean): void {
    const { sensed, known } = this;
    const edge = known !== this.announcedKnown && started;
    this.announcedKnown = known;
    if (sensed !== this.announced) {
      this.announced = sensed;
      this.levels?.emit(levelOf(sensed));
    }
    if (!edge) return;
    this.edges?.emit(known as Bit);
    if (known === 1) this.rises?.emit();
    else this.falls?.emit();
  }

  /** @internal Passes over changes that happened while nobody listened. */
  skipAnnouncement(): void {
    this.announced = this.sensed;
    this.announcedKnown = this.known;
  }

  /** A step of a waveform is a fact from the start of its instant, whether or not a probe makes it an event. */
  private edgeStream<T>(what: string, level?: Bit): Emitter<T> {
    const overdue = () => {
      if (!this.net.drifting || !this.owner.kernel.started) return false;
      this.net.refresh();
      return this.known !== this.announcedKnown && this.known === (level ?? this.known);
    };
    const watchedChanged = () => this.net.watchersChanged();
    return new Emitter(this.owner, `${what} of ${this.path}`, { watchedChanged, overdue });
  }

  /** @internal */
  protected stream<T>(what: string, current?: () => T, begin?: () => void): Emitter<T> {
    const watchedChanged = () => {
      this.net.watchersChanged();
      begin?.();
    };
    return new Emitter(this.owner, `${what} of ${this.path}`, { current, watchedChanged });
  }
}
