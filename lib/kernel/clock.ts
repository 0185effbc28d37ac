import type { Observable } from 'rxjs';
import { Alarm } from './alarm';
import { PinwaveError } from './errors';
import type { Kernel } from './kernel';
import { option, type OptionRules } from './option-rules';
import { checkOptions, checkValue } from './options';
import { checkParent, type Scope } from './scope';
import { SimEvent } from './sim-event';
import { Emitter } from './stream';
import { NEVER, type Frequency, type Time } from './time';

/** Tick n falls at `origin + round((offset + n * scale) * period)`: computed from n, so it never drifts. */
export interface Pace {
  readonly origin: Time;
  /** Of the oscillator at the root, in nanoseconds. */
  readonly period: number;
  readonly offset: number;
  readonly scale: number;
}

/** No tick ever comes. Since none of its numbers is whole, V8 stores those of every pace as doubles: see `NEVER`. */
const STANDING: Pace = { origin: Infinity, period: 0.5, offset: 0.5, scale: 0.5 };

/** Well above the relative error that a few operations on doubles add up to. */
const ROUNDING_ERROR = 2 ** -45;

/** Counts ticks, which are its rising edges, without scheduling any that nobody waits for. */
export abstract class Clock {
  /** @internal Undefined while the clock stands, or when nobody can know when it will tick. */
  pace: Pace | undefined = undefined;
  /** @internal */
  readonly dividers = new Set<Divider>();
  /** @internal The count when the pace last changed. */
  base = 0;
  /** @internal When tick `base` fell, if that was as the pace changed. */
  baseTime = NEVER;
  readonly #kernel: Kernel;
  readonly #alarms: Alarm[] = [];
  /** A block asks for the count several times in one instant. */
  #countedAt = NEVER;
  #counted = 0;
  /** The pace as a straight line, from which a count is estimated without a division. */
  #timeOfZero = 0;
  #ticksPerNs = 0;
  #rises: Observable<void> | undefined;
  #falls: Emitter<void> | undefined;
  #retimes: Emitter<void> | undefined;

  constructor(
    /** The scope that it belongs to. */
    readonly owner: Scope,
    /** Its name within that scope. */
    readonly name: string,
  ) {
    this.#kernel = checkParent(owner, 'A clock').kernel;
  }

  /** Ticks so far, including one that falls at this very instant. */
  get count(): number {
    const { now } = this.#kernel;
    if (now !== this.#countedAt) {
      this.#counted = this.countAt(now);
      this.#countedAt = now;
    }
    return this.#counted;
  }

  /** Whether a tick falls at this very instant. */
  get ticksNow(): boolean {
    const { count } = this;
    return (count === this.base ? this.baseTime : this.timeOf(count)) === this.#kernel.now;
  }

  /** 0 while it stands, and for a clock that is counted from outside edges. */
  get frequency(): Frequency {
    return this.pace && !this.countsEdges ? 1e9 / (this.pace.period * this.pace.scale) : 0;
  }

  /** Each tick. Ticks are events only while this has a listener. */
  get rise$(): Observable<void> {
    return (this.#rises ??= this.#edges('rise', 0));
  }

  /** Half-way between ticks. A clock that is counted from outside edges has none. */
  get fall$(): Observable<void> {
    this.checkFalls();
    return (this.#falls ??= this.#edges('fall', 0.5));
  }

  /** Emits at once when the clock stops, starts or changes its rate, which outdates what `timeOf` has said. */
  get retime$(): Observable<void> {
    return (this.#retimes ??= new Emitter(this.owner, `a change of ${this.owner.pathOf(this.name)}`));
  }

  /** When a tick that is still to come will fall, if the clock goes on as it is. Infinity if unknown. */
  timeOf(tick: number): Time {
    const { origin, offset, scale, period } = this.pace ?? STANDING;
    return origin + Math.round((offset + tick * scale) * period);
  }

  /** The count at a time from now on, if the clock goes on as it is. */
  countAt(time: Time): number {
    if (this.pace === undefined) return this.base;
    // A tick that is due less than half a nanosecond later is rounded to this time.
    const estimate = (Math.floor(time) + 0.5 - this.#timeOfZero) * this.#ticksPerNs;
    const error = (Math.abs(estimate) + Math.abs(this.#timeOfZero * this.#ticksPerNs)) * ROUNDING_ERROR;
    let count = Math.floor(estimate - error);
    if (!(estimate + error < count + 1)) count = this.#countNear(Math.floor(estimate), time);
    return count > this.base ? count : this.base;
  }

  /** An action that can be set for a tick, and that follows every stop, start and change of rate. */
  alarm(owner: Scope, action: () => void): Alarm {
    return new Alarm(this, owner, action);
  }

  /** A clock with the same owner that ticks once for each `ratio` ticks of this one. */
  divide(name: string, ratio: number): Divider {
    return new Divider(this.owner, name, this, ratio);
  }

  /** @internal Whether its ticks come from outside, so that it may have no pace even while it runs. */
  get countsEdges(): boolean {
    return false;
  }

  /** @internal Whether anyone listens to its falls, or to those of a divider of it. */
  get fallsWatched(): boolean {
    return this.#falls?.watched === true || [...this.dividers].some(({ fallsWatched }) => fallsWatched);
  }

  /** @internal */
  checkFalls(source: Clock = this): void {
    if (!source.countsEdges) return;
    throw new PinwaveError(`${this.owner.pathOf(this.name)} counts outside edges, and knows of no falls`);
  }

  /** @internal */
  track(alarm: Alarm): void {
    this.#alarms.push(alarm);
  }

  /** @internal */
  untrack(alarm: Alarm): void {
    this.#alarms.splice(this.#alarms.indexOf(alarm), 1);
  }

  /** @internal */
  retime(count: number, pace: Pace | undefined): void {
    if (!pace && !this.pace && count === this.base) return;
    this.baseTime = count > this.count || this.ticksNow ? this.#kernel.now : NEVER;
    this.base = count;
    this.pace = pace;
    if (pace) {
      this.#timeOfZero = pace.origin + pace.offset * pace.period;
      this.#ticksPerNs = 1 / (pace.scale * pace.period);
    }
    this.#countedAt = NEVER;
    for (const divider of this.dividers) divider.catchUp();
    for (const alarm of this.#alarms) alarm.reschedule();
    this.#retimes?.emit();
  }

  #countNear(estimate: number, time: Time): number {
    if (this.timeOf(estimate + 1) <= time) return estimate + 1;
    return this.timeOf(estimate) > time ? estimate - 1 : estimate;
  }

  #edges(edge: string, phase: number): Emitter<void> {
    const arm = () => {
      if (!edges.watched) return alarm.cancel();
      if (phase > 0) this.checkFalls();
      const tick = this.count + phase;
      const ahead = phase > 0 && tick > 1 && this.timeOf(tick) > this.#kernel.now;
      alarm.at(ahead ? tick : tick + 1);
    };
    const edges: Emitter<void> = new Emitter<void>(
      this.owner,
      `a ${edge} of ${this.owner.pathOf(this.name)}`,
      {
        watchedChanged: arm,
        overdue: () => alarm.due,
        forProcesses: () => (late ??= this.#oneDeltaLate(edges, phase)),
      },
    );
    let late: Emitter<void> | undefined;
    const alarm = this.alarm(this.owner, () => {
      arm();
      edges.emit();
    });
    return edges;
  }

  /** To a process, an edge comes as a signal's would: after the writes of the batch that opens its instant. */
  #oneDeltaLate(edges: Emitter<void>, phase: number): Emitter<void> {
    const kernel = this.#kernel;
    let unlisten: (() => void) | undefined;
    let notifiedIn = -1;
    const notify = () => {
      if (notifiedIn !== kernel.delta) late.notify();
      notifiedIn = kernel.delta;
    };
    const late: SimEvent = new SimEvent(this.owner, this.name, () => {
      unlisten?.();
      unlisten = late.watched ? edges.listen(this.owner, notify) : undefined;
      const edgeNow =
        phase === 0 ? this.ticksNow : this.count > 0 && this.timeOf(this.count + phase) === kernel.now;
      if (late.watched && kernel.opening && edgeNow) notify();
    });
    return late.event$ as Emitter<void>;
  }
}

/** Ticks once for each `ratio` ticks of its source. */
export class Divider extends Clock {
  readonly #path: string;
  #source: Clock;
  #ratio: number;
  /** Our count before the tick that falls on the source's tick `#first`. */
  #start = 0;
  #first = 0;
  /** While held: the source's ticks that our next tick still needs. */
  #owed: number | undefined;

  constructor(owner: Scope, name: string, source: Clock, ratio: number) {
    super(owner, name);
    this.#path = owner.pathOf(name);
    this.#source = checkValue(this.#path, 'the source', source, SETTINGS.source);
    this.#ratio = checkValue(this.#path, 'the ratio', ratio, SETTINGS.ratio);
    this.restart();
  }

  /** The clock whose ticks it counts. */
  get source(): Clock {
    return this.#source;
  }

  /** The source's ticks for each of its own. */
  get ratio(): number {
    return this.#ratio;
  }

  /** Whether `hold` has stopped this divider itself. */
  get held(): boolean {
    return this.#owed !== undefined;
  }

  /** The source's ticks that are still to come before our next one: from 1 up. */
  get remaining(): number {
    return this.#owed ?? this.#first + (this.count - this.#start) * this.#ratio - this.#source.count;
  }

  /** Runs on with its next tick after `first` ticks of the source, a whole period by default. */
  restart(settings?: DividerSettings): void {
    const {
      source = this.#source,
      ratio = this.#ratio,
      first = ratio,
    } = checkOptions(this.#path, settings, SETTINGS);
    if (source !== this.#source) {
      if (source.countsEdges && this.fallsWatched) this.checkFalls(source);
      this.#source.dividers.delete(this);
    }
    source.dividers.add(this);
    this.#start = this.count;
    this.#source = source;
    this.#ratio = ratio;
    this.#first = source.count + first;
    this.#owed = undefined;
    this.catchUp();
  }

  /** Stops, keeping its place in the period. */
  hold(): void {
    this.#owed = this.remaining;
    this.retime(this.count, undefined);
  }

  /** Goes on from where it was held. */
  release(): void {
    if (this.#owed !== undefined) this.restart({ first: this.#owed });
  }

  /** @internal */
  override get countsEdges(): boolean {
    return this.#source.countsEdges;
  }

  /** @internal */
  catchUp(): void {
    if (this.#owed !== undefined) return;
    const { pace, count } = this.#source;
    const ticks = count < this.#first ? 0 : Math.floor((count - this.#first) / this.#ratio) + 1;
    const sourceAtZero = this.#first - (this.#start + 1) * this.#ratio;
    this.retime(
      this.#start + ticks,
      pace && {
        origin: pace.origin,
        period: pace.period,
        offset: pace.offset + sourceAtZero * pace.scale,
        scale: pace.scale * this.#ratio,
      },
    );
  }
}

interface DividerSettings {
  /** The clock to count from now on; the same one by default. */
  readonly source?: Clock;
  /** The source's ticks for each later tick; unchanged by default. */
  readonly ratio?: number;
  /** The source's ticks until the next tick; `ratio` by default. */
  readonly first?: number;
}

const SETTINGS: OptionRules<DividerSettings> = {
  source: option.rule('a clock', (value) => value instanceof Clock),
  ratio: option.whole({ min: 1 }),
  first: option.whole({ min: 1 }),
};
