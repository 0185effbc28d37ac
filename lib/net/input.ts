import type { Observable } from 'rxjs';
import { declareDiagnostic } from '../kernel/diagnostic-kinds';
import type { Scope } from '../kernel/scope';
import { Emitter } from '../kernel/stream';
import { DEFAULT_SUPPLY } from './drive';
import { Net } from './net';
import type { Pin } from './pin';
import { CMOS, type Thresholds } from './pin-options';
import { HalfPulses } from './watchers/half-pulses';
import { MarginalLevel, UNCERTAIN_INPUT } from './watchers/marginal-level';
import { VoltRange } from './watchers/volt-range';
import type { VoltWatcher } from './watchers/volt-watcher';

/** A logic level that is known. */
export type Bit = 0 | 1;
/** `x` is unknown: the net floats, is driven with `x`, or lies between the thresholds of an input without hysteresis. */
export type Level = Bit | 'x';

/** Where a voltage lies, whatever hysteresis makes of it. */
export type Zone = Bit | 'between' | 'floating';

const FLOATING_INPUT = declareDiagnostic({
  code: 'floating-input',
  source: 'Nets',
  cause:
    "An input is read while its net floats. Reading a port reads all its pins, but the MB89950's BBC and BBS read only one",
  effect: 'The input reads as its last level',
});

/** Levels are kept as numbers, which compare much faster than a mix of numbers and strings. */
const X = 2;
type Code = Bit | typeof X;
const levelOf = (code: Code): Level => (code === X ? 'x' : code);

/** The module at the top that a scope belongs to; undefined for the simulation. */
function partOf({ path }: Scope): string | undefined {
  const dot = path.indexOf('.');
  return dot < 0 ? path || undefined : path.slice(0, dot);
}

/** Turns the voltage of a net into logic levels and edges. */
export class Input {
  /** @internal */
  net: Net;
  /** @internal */
  lowVolts = 0;
  /** @internal */
  highVolts = 0;
  /** @internal NaN unless it has a level between its thresholds. */
  switchVolts = NaN;
  /** @internal Resting between its thresholds is a mistake. */
  needsMargin = false;
  /** @internal Someone has asked for more than its levels. */
  heardInVolts = false;
  /** @internal Someone listens to its levels or its edges. */
  levelWatched = false;
  /** @internal The pin that it senses. */
  pin: Pin | undefined = undefined;
  /** @internal While its part's supply jumps it announces nothing, and while the part comes on, no edges. */
  announces: 'all' | 'levels' | 'nothing' = 'all';
  /** Replaced, never changed. Between `floor` and `ceiling`, none of them needs to hear of a logic level. */
  private watchers: readonly VoltWatcher[] = [];
  /** @internal */
  floor = -Infinity;
  /** @internal */
  ceiling = Infinity;
  private halfPulses: HalfPulses | undefined = undefined;
  private marginalLevel: MarginalLevel | undefined = undefined;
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
  private announcements: Emitter<void> | undefined = undefined;

  /** @internal */
  constructor(
    /** The module that it belongs to. */
    readonly owner: Scope,
    /** Its name within that module. */
    readonly name: string,
    private readonly thresholds: Thresholds,
    net = new Net(owner),
  ) {
    this.net = net;
    this.scale(DEFAULT_SUPPLY);
    net.addInput(this);
  }

  /** Its owner's path and its own name, such as `mcu.P40`. */
  get path(): string {
    return this.owner.pathOf(this.name);
  }

  /** The present level. Reading it raises no diagnostic, as `read` may. */
  get level(): Level {
    this.net.refreshLevels();
    return levelOf(this.sensed);
  }

  /** What the circuit behind the input sees when the level is `x`: the nearer level, or the last one if it floats. */
  get bit(): Bit {
    this.net.refreshLevels();
    return this.guess;
  }

  /** Whether the voltage lies between the thresholds, whatever level that makes. */
  get marginal(): boolean {
    this.net.refresh();
    return this.net.volts > this.lowVolts && this.net.volts < this.highVolts;
  }

  /** Whether `bit` may change without an event, because nobody watches a net that is on the move. */
  get drifting(): boolean {
    return this.net.driftsBeforeNextEdge;
  }

  /** The present level, then each new one. */
  get level$(): Observable<Level> {
    return (this.levels ??= this.stream(
      'a level',
      () => this.level,
      () => this.skipPulsedLevel(),
    ));
  }

  /** The level after each edge. Passing through `x` and back makes none. */
  get edge$(): Observable<Bit> {
    return (this.edges ??= this.edgeStream('an edge'));
  }

  /** Each edge from low to high. */
  get rise$(): Observable<void> {
    return (this.rises ??= this.edgeStream('a rise', 1));
  }

  /** Each edge from high to low. */
  get fall$(): Observable<void> {
    return (this.falls ??= this.edgeStream('a fall', 0));
  }

  /** `bit`, with a diagnostic if the level is unknown. */
  read(): Bit {
    if (this.level === 'x' && this.powered) {
      if (Number.isNaN(this.net.volts))
        this.owner.report(FLOATING_INPUT, `${this.path} is read while it floats`);
      else this.owner.report(UNCERTAIN_INPUT, `${this.path} is read between its thresholds`);
    }
    return this.guess;
  }

  /** @internal Follows each change of the net's drivers or of the thresholds. It makes no step of a waveform an event. */
  get announced$(): Observable<void> {
    return (this.announcements ??= new Emitter(this.owner, `a change at ${this.path}`));
  }

  /** @internal Whether each change of the net must be an event. */
  get watched(): boolean {
    return this.levelWatched;
  }

  /** @internal */
  get hasWatchers(): boolean {
    return this.watchers.length > 0;
  }

  /** @internal */
  get hasHysteresis(): boolean {
    return this.thresholds.hysteresis === true;
  }

  /** @internal */
  get switches(): boolean {
    return this.thresholds.switchAt !== undefined;
  }

  /** @internal */
  get powered(): boolean {
    return this.highVolts < Infinity;
  }

  /** @internal Whether the input's own part listens. A probe does not count, so that it changes no diagnostic. */
  listenedTo(what: 'edges' | 'anything'): boolean {
    const part = partOf(this.owner);
    const streams = [this.edges, this.rises, this.falls, what === 'edges' ? undefined : this.levels];
    return (
      part !== undefined && streams.some((stream) => stream?.isHeardBy((scope) => partOf(scope) === part))
    );
  }

  /** @internal */
  zoneOf(volts: number): Zone {
    if (Number.isNaN(volts)) return 'floating';
    return volts <= this.lowVolts ? 0 : volts >= this.highVolts ? 1 : 'between';
  }

  /** @internal The interval of voltages whose ends must be events on the net's curve, if there is one. */
  eventless(monotonic: boolean): ((volts: number) => boolean) | undefined {
    if (!this.levelWatched) return this.watchers.length > 0 ? (volts) => this.tolerates(volts) : undefined;
    const zone = this.zoneOf(this.net.volts);
    if (this.switches && zone !== 'between' && this.zoneOf(this.net.finalVolts) === 'between') {
      // It will come to rest without a margin, which must be told of on time.
      return (volts) => this.zoneOf(volts) === zone && this.tolerates(volts);
    }
    const crossesCleanly =
      monotonic && typeof zone === 'number' && this.zoneOf(this.net.finalVolts) === 1 - zone;
    if (!this.hasHysteresis || crossesCleanly || !this.listenedTo('anything')) {
      return (volts) => this.keepsLevel(volts) && this.tolerates(volts);
    }
    // A pulse that turns back makes no edge at a Schmitt input, but must be told of on time.
    return (volts) => this.zoneOf(volts) === zone && this.tolerates(volts);
  }

  /** @internal Whether no watcher needs to hear of this voltage on time. */
  tolerates(volts: number): boolean {
    return !this.watchers.some(
      ({ punctual, floor, ceiling }) => punctual && (volts < floor || volts > ceiling),
    );
  }

  /** @internal Whether it makes no difference that this voltage is never sensed. */
  ignores(volts: number): boolean {
    return this.keepsLevel(volts) && !(volts < this.floor || volts > this.ceiling);
  }

  /** @internal Whether `level` would stay as it is at this voltage. */
  keepsLevel(volts: number): boolean {
    if (this.net.unknown) return this.sensed === X;
    if (volts <= this.lowVolts) return this.sensed === 0;
    if (volts >= this.highVolts) return this.sensed === 1;
    if (this.switches && this.powered) return this.sensed === (volts > this.switchVolts ? 1 : 0);
    return this.thresholds.hysteresis === true || this.sensed === X;
  }

  /** @internal */
  keepsBit(volts: number): boolean {
    const high = 2 * volts >= this.lowVolts + this.highVolts;
    return this.keepsLevel(volts) && (this.sensed !== X || high === (this.guess === 1));
  }

  /** @internal */
  scale(supply: number, ground = 0): void {
    const { low, high, switchAt = NaN, inVolts } = this.thresholds;
    const span = supply - ground;
    const unit = !inVolts ? span : high > CMOS.high * span ? (CMOS.high * span) / high : 1;
    this.lowVolts = ground + low * unit;
    this.highVolts = ground + high * unit;
    this.switchVolts = ground + switchAt * unit;
  }

  /** @internal Until the next `scale`, no voltage is a level. */
  powerOff(): void {
    this.lowVolts = -Infinity;
    this.highVolts = Infinity;
    this.sensed = this.known = this.announcedKnown = X;
    this.halfPulses?.forget();
  }

  /** @internal */
  addWatcher(watcher: VoltWatcher): void {
    this.net.refresh();
    this.watchers = [...this.watchers, watcher];
    this.retune();
  }

  /** @internal */
  removeWatcher(watcher: VoltWatcher): void {
    this.watchers = this.watchers.filter((other) => other !== watcher);
    this.retune();
  }

  /** @internal */
  retune(): void {
    this.floor = -Infinity;
    this.ceiling = Infinity;
    for (const { floor, ceiling } of this.watchers) {
      this.floor = Math.max(this.floor, floor);
      this.ceiling = Math.min(this.ceiling, ceiling);
    }
  }

  /** @internal Takes the net's voltage, NaN if it floats. */
  sense(volts: number, before: number): void {
    if (this.net.unknown) return this.senseNoLevel(volts, before);
    if (volts <= this.lowVolts) this.sensed = this.known = this.guess = 0;
    else if (volts >= this.highVolts) this.sensed = this.known = this.guess = 1;
    else return this.senseNoLevel(volts, before);
    if (volts < this.floor || volts > this.ceiling) this.tellWatchers(volts);
  }

  /** @internal */
  announce(started: boolean): void {
    const { sensed, known, announces } = this;
    if (announces === 'nothing') return;
    const edge = known !== this.announcedKnown && started && announces === 'all';
    this.announcedKnown = known;
    if (sensed !== this.announced) {
      this.announced = sensed;
      this.levels?.emit(levelOf(sensed));
    }
    if (edge) {
      if (this.halfPulses !== undefined) this.halfPulses.filtered = 0;
      this.edges?.emit(known as Bit);
      if (known === 1) this.rises?.emit();
      else this.falls?.emit();
    }
    this.announcements?.emit();
  }

  /** @internal Passes over changes that happened while nobody listened. */
  skipAnnouncement(): void {
    this.announced = this.sensed;
    this.announcedKnown = this.known;
  }

  private senseNoLevel(volts: number, before: number): void {
    if (Number.isNaN(volts) || this.net.unknown || !this.powered) this.sensed = X;
    else if (this.thresholds.hysteresis) this.sensed = this.known = this.guess;
    else {
      if (this.switches) this.sensed = this.known = this.guess = volts > this.switchVolts ? 1 : 0;
      else {
        this.sensed = X;
        this.guess = 2 * volts >= this.lowVolts + this.highVolts ? 1 : 0;
      }
      if (this.needsMargin && this.levelWatched)
        (this.marginalLevel ??= new MarginalLevel(this)).sense(volts, before);
    }
    if (this.levelWatched && !this.switches) this.beginHalfPulse(this.zoneOf(before));
    this.tellWatchers(volts);
  }

  private beginHalfPulse(from: Zone): void {
    const { pin } = this;
    if (typeof from !== 'number' || !pin?.onlyListens || !this.owner.kernel.started) return;
    if (this.announces !== 'all' || !this.listenedTo('anything')) return;
    if (this.halfPulses === undefined) {
      this.halfPulses = new HalfPulses(this, pin);
      this.watchers = [...this.watchers, this.halfPulses];
    }
    this.halfPulses.left(from);
  }

  /** The first listener hears the present level at once, and so not again because its edge was an event. */
  private skipPulsedLevel(): void {
    if (this.net.justPulsed) this.announced = this.sensed;
  }

  private listenersChanged(): void {
    this.levelWatched = Boolean(
      this.levels?.watched || this.edges?.watched || this.rises?.watched || this.falls?.watched,
    );
    this.net.watchersChanged();
  }

  private tellWatchers(volts: number): void {
    const { watchers } = this;
    for (let i = 0; i < watchers.length; i++) watchers[i].sense(volts);
  }

  /** A new listener has missed a step of a waveform or an edge of pulses, whether or not a probe made it an event. */
  private edgeStream<T>(what: string, level?: Bit): Emitter<T> {
    const overdue = () => {
      if (!(this.net.drifting || this.net.justPulsed) || !this.owner.kernel.started) return false;
      this.net.refresh();
      return this.known !== this.announcedKnown && this.known === (level ?? this.known);
    };
    const watchedChanged = () => this.listenersChanged();
    return new Emitter(this.owner, `${what} of ${this.path}`, {
      watchedChanged,
      overdue,
      witness: () => new VoltRange(this),
    });
  }

  /** @internal */
  protected stream<T>(what: string, current?: () => T, begin?: () => void): Emitter<T> {
    const watchedChanged = () => {
      this.listenersChanged();
      begin?.();
    };
    return new Emitter(this.owner, `${what} of ${this.path}`, {
      current,
      watchedChanged,
      witness: () => new VoltRange(this),
    });
  }
}
