import type { Observable, Subscription } from 'rxjs';
import type { Diagnostic } from './diagnostics';
import { describeValue } from './describe';
import { PinwaveError } from './errors';
import { Kernel, RANK } from './kernel';
import { option } from './option-rules';
import { checkOptions, checkValue } from './options';
import { seededRandom } from './random';
import type { RootScope } from './root-scope';
import { Signal } from './signal';
import { SimEvent } from './sim-event';
import { SpecialSignal, type SignalOptions } from './special-signal';
import { checkStream, Stream, subscribeAs } from './stream';
import { checkDuration, formatTime, type Duration, type Time } from './time';
import { Timer } from './timer';
import { awaitTime, awaitValue, WAIT_OPTIONS, type WaitOptions } from './waits';

const ASYNC_FUNCTION = option.rule(
  'an async function',
  (value) => typeof value === 'function' && !/Generator/.test(Object.prototype.toString.call(value)),
);

/** A named place in the hierarchy, which owns signals and processes: a module, or the simulation itself. */
export abstract class Scope {
  /** The names from the top down, such as `mcu.pwm`. Empty for the simulation. */
  readonly path: string;
  /** @internal */
  readonly kernel: Kernel;
  /** @internal */
  readonly root: RootScope;
  /** @internal */
  readonly children: Scope[] = [];
  /** @internal */
  readonly signals: Signal<unknown>[] = [];
  readonly #names = new Set<string>();
  #random: (() => number) | undefined;

  protected constructor(
    parent: Scope | undefined,
    /** The last part of its path. */
    readonly name: string,
  ) {
    this.kernel = parent?.kernel ?? new Kernel();
    this.root = parent?.root ?? (this as Scope as RootScope);
    this.path = parent?.pathOf(parent.claimName(name)) ?? '';
    parent?.children.push(this);
  }

  /** The simulated time, in nanoseconds since the start. */
  now(): Time {
    return this.kernel.now;
  }

  /** Makes a signal, which shows in traces and snapshots. Its name must be new in this scope. */
  signal<T>(name: string, initial: T, options?: SignalOptions): Signal<T> {
    this.claimName(name);
    const signal = options
      ? new SpecialSignal(this, name, initial, options)
      : new Signal(this, name, initial);
    this.signals.push(signal as Signal<unknown>);
    return signal;
  }

  /** `watchedChanged` is called when the first listener comes and when the last one goes. */
  event<T = void>(name: string, watchedChanged?: () => void): SimEvent<T> {
    return new SimEvent(this, this.claimName(name), watchedChanged);
  }

  /** Makes a timer, which does nothing until it is set with `at` or `after`. */
  timer(action: () => void): Timer {
    return new Timer(this, checkValue(this, "a timer's action", action, option.callback));
  }

  /** Runs a handler for each value of a stream, as it is emitted. See `method` for SystemC's semantics. */
  on<T>(stream: Observable<T>, handler: (value: T) => void): Subscription {
    checkStream(stream);
    checkValue(this, "a stream's handler", handler, option.callback);
    return subscribeAs({ scope: this }, stream, { next: handler });
  }

  /** Async code that awaits `wait` and `waitFor`. It runs once delta cycles have settled, unlike a `thread`. */
  spawn(process: () => Promise<unknown>): void {
    this.root.asyncThreads.spawn(this, checkValue(this, 'what is spawned', process, ASYNC_FUNCTION));
  }

  /** For spawned processes. Unlike `Simulation.run`, it does not itself make time pass. */
  wait(duration: Duration): Promise<void> {
    return new Promise((resolve) => {
      this.root.checkInThread('wait', 'run');
      awaitTime(this, RANK.thread, duration, resolve);
    });
  }

  /** For spawned processes: the stream's next value. Without `within`, the run's own limit bounds it. */
  waitFor<T>(stream: Observable<T>, options?: Partial<WaitOptions>): Promise<T> {
    return new Promise((resolve, reject) => {
      this.root.checkInThread('waitFor', 'until');
      const limits = options === undefined ? {} : checkOptions('waitFor', options, WAIT_OPTIONS);
      awaitValue(this, RANK.thread, stream, limits, { resolve, reject });
    });
  }

  /** Emits once, that long after it is subscribed to. */
  after(delay: Duration): Observable<void> {
    const label = `${formatTime(checkDuration(delay, 'A delay'))} to pass`;
    return new Stream(this, label, (subscriber) => {
      const timer = this.timer(() => {
        subscriber.next();
        subscriber.complete();
      }).after(delay);
      return () => timer.cancel();
    });
  }

  /** In [0, 1), from the simulation's seed and this scope's path, so that one part never disturbs another. */
  random(): number {
    return (this.#random ??= seededRandom(this.root.seed, this.path))();
  }

  /** Adds a diagnostic, once for each place: the `pc` if there is one, or else the message. */
  report(code: string, message: string, origin: Pick<Diagnostic, 'pc' | 'line'> = {}): void {
    checkValue(this, "a diagnostic's code", code, option.text);
    checkValue(this, "a diagnostic's message", message, option.text);
    const diagnostic = { code, timeNs: this.now(), path: this.path, message, ...origin };
    this.root.log.add(this, origin.pc ?? message, diagnostic);
  }

  /** Override to add plain data to snapshots. Signals, pins and registers are there already. */
  inspect(): Record<string, unknown> {
    return {};
  }

  /** Override to say, when a wait is missed, where a processor was. */
  whereabouts(): string | undefined {
    return undefined;
  }

  /** Everything below this scope, in the order of construction with parents first. */
  descendants(): Scope[] {
    const found: Scope[] = [];
    const visit = (scope: Scope) => {
      found.push(scope);
      scope.children.forEach(visit);
    };
    this.children.forEach(visit);
    return found;
  }

  /** @internal */
  fail(error: unknown): void {
    this.kernel.fail(this.path, error);
  }

  /** @internal */
  pathOf(name: string): string {
    return this.path === '' ? name : `${this.path}.${name}`;
  }

  /** @internal */
  claimName(name: string): string {
    if (typeof name !== 'string' || name === '' || name.includes('.')) {
      throw new PinwaveError(`A name must be some text without a dot, not ${describeValue(name)}`);
    }
    if (this.#names.has(name)) {
      const rail = this.path === '' && (name === 'vcc' || name === 'ground');
      throw new PinwaveError(
        `The name ${this.pathOf(name)} is used twice${rail ? `: sim.${name} has it` : ''}`,
      );
    }
    this.#names.add(name);
    return name;
  }
}

/** For constructors, where a beginner leaves the first argument out. */
export function checkParent(parent: Scope, what: string): Scope {
  if (parent instanceof Scope) return parent;
  throw new PinwaveError(
    `${what}'s first argument is its parent: the simulation, or a module; not ${describeValue(parent)}`,
  );
}
