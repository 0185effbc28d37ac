import { PinwaveError } from './errors';
import { option, type OptionRules } from './option-rules';
import { checkOptions } from './options';
import { checkParent, type Scope } from './scope';
import { Signal, type ReadonlySignal } from './signal';
import type { Emitter, EmitterHooks } from './stream';
import { END_OF_TIME, type Duration, type Time } from './time';
import { Timer } from './timer';

/** The timing of a `clockSignal`. */
export interface ClockSignalOptions {
  /** In nanoseconds. */
  readonly period: Duration;
  /** The high part of a period, which is rounded to the nanosecond; 0.5 by default. */
  readonly duty?: number;
  /** The time of its first rise; at once by default. */
  readonly start?: Time;
}

const OPTIONS: OptionRules<ClockSignalOptions> = {
  period: option.required(option.duration),
  duty: option.fraction,
  start: option.duration,
};

/** Its value is a formula of the time. Edges are events only while someone listens. */
export class ClockSignal extends Signal<boolean> {
  private readonly period: Duration;
  private readonly highTime: Duration;
  private readonly start: Time;
  private readonly timer = new Timer(this.owner, () => this.kernel.requestUpdate(this));
  /** It was made too late in the instant of its first rise, and makes up for that with an event. */
  private late: boolean;
  /** It has been updated in this delta cycle, and its listeners are yet to hear of it. */
  private announcing = false;

  constructor(owner: Scope, name: string, options: ClockSignalOptions) {
    super(owner, name, false);
    const { period, duty = 0.5, start = owner.now() } = checkOptions(this.path, options, OPTIONS);
    this.period = period;
    this.highTime = Math.round(period * duty);
    this.start = start;
    if (this.highTime < 1 || this.highTime >= period) {
      throw new PinwaveError(
        `${this.path} needs a period and a duty that leave each level 1 ns, not ${period} and ${duty}`,
      );
    }
    this.late = start === owner.now() && this.kernel.opened;
    if (this.late) this.timer.after(0);
  }

  override get value(): boolean {
    const { now, opened } = this.kernel;
    return !this.late && this.levelAt(opened ? now : now - 1);
  }

  override get justChanged(): boolean {
    const { now, delta, edgeDelta } = this.kernel;
    return super.justChanged || (delta === edgeDelta && this.isEdge(now));
  }

  /** How many edges it has made, whether or not they were events. */
  get edges(): number {
    const { now, opened } = this.kernel;
    const age = (opened ? now : now - 1) - this.start;
    return this.late || age < 0 ? 0 : 2 * Math.floor(age / this.period) + (this.value ? 1 : 2);
  }

  /** The first edge is number 1. */
  timeOfEdge(edge: number): Time {
    return this.start + Math.floor((edge - 1) / 2) * this.period + (edge % 2 === 0 ? this.highTime : 0);
  }

  override write(): never {
    throw new PinwaveError(`${this.path} is a clock, and cannot be written`);
  }

  override update(): boolean {
    this.late = false;
    this.next = this.value;
    this.announcing = true;
    this.arm();
    return this.change();
  }

  override announce(): void {
    this.announcing = false;
    super.announce();
  }

  protected override emitter<V>(
    what: 'value' | 'change' | 'rise' | 'fall',
    hooks?: EmitterHooks<V>,
  ): Emitter<V> {
    // A listener that comes after the update has missed the edge, whether or not another made it an event.
    const overdue = () => this.announcing && what !== (this.current ? 'fall' : 'rise');
    return super.emitter(what, { ...hooks, overdue, watchedChanged: () => this.arm() });
  }

  private levelAt(time: Time): boolean {
    return time >= this.start && (time - this.start) % this.period < this.highTime;
  }

  private isEdge(time: Time): boolean {
    return this.levelAt(time) !== this.levelAt(time - 1);
  }

  private arm(): void {
    const { kernel, timer, start, period, highTime } = this;
    const { now } = kernel;
    if (this.late) return;
    if (!this.watched) return timer.cancel();
    if (!kernel.opened && this.isEdge(now)) {
      if (!kernel.opening) return void timer.at(now);
      timer.cancel();
      return kernel.requestUpdate(this);
    }
    const phase = (now - start) % period;
    const next = now < start ? start : now - phase + (phase < highTime ? highTime : period);
    if (next <= END_OF_TIME) timer.at(next);
  }
}

/** Like `sc_clock`: a boolean signal that first rises at `start`. It costs nothing while nobody watches. */
export function clockSignal(
  scope: Scope,
  name: string,
  options: ClockSignalOptions,
): ReadonlySignal<boolean> {
  const clock = new ClockSignal(scope, checkParent(scope, 'A clock').claimName(name), options);
  scope.signals.push(clock as Signal<unknown>);
  return clock;
}
