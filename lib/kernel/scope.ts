import { Subscription, type Observable } from 'rxjs';
import type { Diagnostic } from './diagnostics';
import { PinwaveError } from './errors';
import { Kernel, RANK } from './kernel';
import { seededRandom } from './random';
import type { RootScope } from './root-scope';
import { Signal } from './signal';
import { SimEvent } from './sim-event';
import { checkStream, Emitter, guard, guardAsync, Stream } from './stream';
import { formatTime, type Duration, type Time } from './time';
import { Timer } from './timer';
import { awaitValue, resumer, type WaitOptions } from './waits';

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
    readonly name: string,
  ) {
    this.kernel = parent?.kernel ?? new Kernel();
    this.root = parent?.root ?? (this as Scope as RootScope);
    this.path = parent?.pathOf(parent.claimName(name)) ?? '';
    parent?.children.push(this);
  }

  now(): Time {
    return this.kernel.now;
  }

  signal<T>(name: string, initial: T): Signal<T> {
    const signal = new Signal(this, this.claimName(name), initial);
    this.signals.push(signal as Signal<unknown>);
    return signal;
  }

  /** `watchedChanged` is called when the first listener comes and when the last one goes. */
  event<T = void>(name: string, watchedChanged?: () => void): SimEvent<T> {
    return new SimEvent(this, this.claimName(name), watchedChanged);
  }

  timer(action: () => void): Timer {
    return new Timer(this, guardAsync(this, action));
  }

  /** A process that runs for each value of a stream, like SC_METHOD. */
  on<T>(stream: Observable<T>, handler: (value: T) => void): Subscription {
    handler = guardAsync(this, handler);
    if (stream instanceof Emitter) return new Subscription(stream.listen(this, handler));
    checkStream(stream);
    return stream.subscribe(guard(this, { next: handler }));
  }

  /** A process that awaits `wait` and `waitFor`, like SC_THREAD. It starts once this instant has settled. */
  spawn(process: () => Promise<unknown>): void {
    new Promise<void>((resolve) => resumer(this, RANK.thread, resolve).after(0))
      .then(process)
      .catch((error: unknown) => this.fail(error));
  }

  /** For spawned processes. Unlike `Simulation.run`, it does not itself make time pass. */
  wait(duration: Duration): Promise<void> {
    return new Promise((resolve) => {
      this.root.checkInThread('wait', 'run');
      resumer(this, RANK.thread, resolve).after(duration);
    });
  }

  /** For spawned processes: the stream's next value. Without `within`, the run's own limit bounds it. */
  waitFor<T>(stream: Observable<T>, options: Partial<WaitOptions> = {}): Promise<T> {
    return new Promise((resolve, reject) => {
      this.root.checkInThread('waitFor', 'until');
      awaitValue(this, RANK.thread, stream, options, { resolve, reject });
    });
  }

  /** Emits once, that long after it is subscribed to. */
  after(delay: Duration): Observable<void> {
    return new Stream(this, `${formatTime(delay)} to pass`, (subscriber) => {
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
      throw new PinwaveError(`A name must be some text without a dot, not ${JSON.stringify(name)}`);
    }
    if (this.#names.has(name)) throw new PinwaveError(`The name ${this.pathOf(name)} is used twice`);
    this.#names.add(name);
    return name;
  }
}
