import { PinwaveError } from '../../kernel/errors';
import { option } from '../../kernel/option-rules';
import { checkOptions, checkValue } from '../../kernel/options';
import type { Scope } from '../../kernel/scope';
import { Signal, type ReadonlySignal } from '../../kernel/signal';
import type { Emitter, EmitterHooks } from '../../kernel/stream';
import { END_OF_TIME, type Time } from '../../kernel/time';
import { stepOn, tidy } from './curve';
import { Observer } from './observer';
import { checkQuantity, checkScope, QUANTITY, Sum, weightedSum, type Quantity } from './quantity';

/** What `meter` has measured since it was made. Time in which the quantity floats counts for nothing. */
export interface Meter {
  /** Over seconds: coulombs for a current. Two readings give the exact mean between them. */
  readonly integral: number;
  /** NaN unless the meter was made with `extremes`. */
  readonly lowest: number;
  /** NaN unless the meter was made with `extremes`. */
  readonly highest: number;
  /** Keeps the readings as they are, and ends the meter's cost. */
  stop(): void;
}

const LEVEL = option.either(option.rule('a finite number', Number.isFinite), QUANTITY);
const HYSTERESIS = option.number("the quantity's unit", { min: 0 });
const STEP = option.number("the quantity's unit", { min: 1e-12 });

/** A signal that only the circuit changes. */
class Reading<T> extends Signal<T> {
  override write(): never {
    throw new PinwaveError(`${this.path} follows the circuit, and cannot be written`);
  }

  show(value: T): void {
    this.next = value;
    if (value !== this.current) this.kernel.requestUpdate(this);
  }

  /** Without an event. */
  beginAt(value: T): void {
    this.current = this.next = value;
  }
}

class Comparison extends Observer {
  readonly signal: Reading<boolean>;
  private readonly edges: readonly number[];
  private above = false;
  private readonly stays = (value: number) =>
    this.above ? tidy(value) > this.falling : !(tidy(value) > this.rising);

  constructor(
    owner: Scope,
    sum: Sum,
    private readonly rising: number,
    private readonly falling: number,
  ) {
    super(owner, sum);
    this.edges = [rising, falling];
    this.signal = new Reading(owner, 'exceeds', false);
    this.start();
    this.signal.beginAt(this.above);
  }

  protected look(now: Time): Time {
    if (!this.stays(this.curve.at(now))) this.signal.show((this.above = !this.above));
    return this.search.nextExit(this.curve, now, this.stays, this.edges);
  }
}

/**
 * A signal that is true while a quantity is above a level. With `hysteresis`, it rises half of that above the level
 * and falls half of it below. Each crossing is one event, in the first nanosecond past it.
 */
export function exceeds(
  scope: Scope,
  quantity: Quantity,
  level: number | Quantity,
  options?: { readonly hysteresis?: number },
): ReadonlySignal<boolean> {
  checkQuantity(checkScope('exceeds', scope), quantity);
  checkValue(scope, 'the level', level, LEVEL);
  const { hysteresis = 0 } = checkOptions(scope, options, { hysteresis: HYSTERESIS });
  const [compared, middle] =
    typeof level === 'number'
      ? [quantity, level]
      : [
          weightedSum([
            [1, quantity],
            [-1, level],
          ]),
          0,
        ];
  return new Comparison(
    scope,
    checkQuantity(scope, compared),
    middle + hysteresis / 2,
    middle - hysteresis / 2,
  ).signal;
}

class RunningMeter extends Observer implements Meter {
  private since: Time;
  private stopped = false;
  private area = 0;
  private range = [NaN, NaN];

  constructor(
    owner: Scope,
    sum: Sum,
    private readonly extremes: boolean,
  ) {
    super(owner, sum);
    this.since = owner.now();
    this.start();
  }

  get integral(): number {
    return this.areaAt(this.owner.now());
  }

  get lowest(): number {
    return this.rangeAt(this.owner.now())[0];
  }

  get highest(): number {
    return this.rangeAt(this.owner.now())[1];
  }

  stop(): void {
    if (this.stopped) return;
    this.leave(this.owner.now());
    this.stopped = true;
    this.end();
  }

  protected override leave(now: Time): void {
    this.area = this.areaAt(now);
    this.range = this.rangeAt(now);
    this.since = now;
  }

  protected look(): Time {
    return Infinity;
  }

  private areaAt(now: Time): number {
    const { curve, since } = this;
    if (this.stopped || Number.isNaN(curve.initial)) return this.area;
    if (curve.shapes.length === 0) return this.area + curve.initial * (now - since) * 1e-9;
    const [from, to] = [curve.span.elapsedAt(since), curve.span.elapsedAt(now)];
    // Past a knee, the rest of that nanosecond counts at the knee's value.
    const rest = Math.max(now - since - (to - from), 0) * curve.after(to) * 1e-9;
    return this.area + (curve.areaAfter(to) - curve.areaAfter(from)) + rest;
  }

  private rangeAt(now: Time): number[] {
    const { curve, range } = this;
    if (this.stopped || !this.extremes || Number.isNaN(curve.initial)) return range;
    const [low, high] = this.search.extremes(curve, this.since, now).map((time) => tidy(curve.at(time)));
    return [range[0] < low ? range[0] : low, range[1] > high ? range[1] : high];
  }
}

/** Starts to integrate a quantity and, with `extremes`, to keep its lowest and highest values. It makes no events. */
export function meter(scope: Scope, quantity: Quantity, options?: { readonly extremes?: boolean }): Meter {
  const sum = checkQuantity(checkScope('meter', scope), quantity);
  const { extremes = false } = checkOptions(scope, options, { extremes: option.boolean });
  return new RunningMeter(scope, sum, extremes);
}

class Sampler extends Observer {
  private running = false;
  private due: Time = Infinity;
  private fresh = false;

  constructor(
    private readonly signal: Reading<number>,
    sum: Sum,
    private readonly step: number,
  ) {
    super(signal.owner, sum);
  }

  run(wanted: boolean): void {
    if (wanted === this.running) return;
    this.running = wanted;
    if (!wanted) return this.end();
    this.signal.beginAt(this.signal.value);
    this.start();
  }

  protected override leave(): void {
    this.fresh = true;
  }

  protected look(now: Time): Time {
    const { curve } = this;
    if (this.fresh || now === this.due) this.signal.show(tidy(curve.at(now)));
    this.fresh = false;
    if (now >= curve.end) return (this.due = Infinity);
    const { onStep, edges } = stepOn(curve, now, this.step);
    const next = Math.min(this.search.nextExit(curve, now, onStep, edges), curve.end);
    this.due = next === curve.end || !onStep(curve.at(next)) ? next : Infinity;
    return next < END_OF_TIME ? next : Infinity;
  }
}

class Trace extends Reading<number> {
  private readonly sampler: Sampler;

  constructor(
    owner: Scope,
    name: string,
    private readonly sum: Sum,
    step: number,
  ) {
    super(owner, name, NaN);
    this.sampler = new Sampler(this, sum, step);
  }

  override get value(): number {
    return this.sum.value;
  }

  protected override emitter<V>(
    what: 'value' | 'change' | 'rise' | 'fall',
    hooks?: EmitterHooks<V>,
  ): Emitter<V> {
    return super.emitter(what, { ...hooks, watchedChanged: () => this.sampler.run(this.watched) });
  }
}

/**
 * Gives a quantity a name among the scope's signals, so that traces and the workbench show it. It emits whenever
 * the value rounded to `step` changes, which is 0.01 by default, and costs nothing while nobody listens.
 */
export function traceQuantity(
  scope: Scope,
  name: string,
  quantity: Quantity,
  options?: { readonly step?: number },
): ReadonlySignal<number> {
  const sum = checkQuantity(checkScope('traceQuantity', scope), quantity);
  const { step = 0.01 } = checkOptions(scope, options, { step: STEP });
  const trace = new Trace(scope, scope.claimName(name), sum, step);
  scope.signals.push(trace as Signal<unknown>);
  return trace;
}
