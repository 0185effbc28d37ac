import type { Observable, SchedulerAction, SchedulerLike, Subscription } from 'rxjs';
import { AsyncThreads } from './async-threads';
import { DiagnosticLog, type Diagnostic, type Treatment } from './diagnostics';
import { PinwaveError } from './errors';
import { drainMicrotasks, turnEventLoop } from './event-loop';
import { RANK } from './kernel';
import { option } from './option-rules';
import { checkOptions, checkValue } from './options';
import { ScheduledAction } from './scheduled-action';
import { Scope } from './scope';
import { checkDuration, type Duration } from './time';
import { awaitTime, awaitValue, WAIT_OPTIONS, type Outcome, type WaitOptions } from './waits';

/** What `new Simulation` takes. */
export interface SimulationOptions {
  /** All randomness follows from it. The default is 1. */
  readonly seed?: number;
}

const UNTIL_OPTIONS = { ...WAIT_OPTIONS, within: option.required(WAIT_OPTIONS.within) };
const TREATMENT = option.oneOf('report', 'fatal', 'silent');

/** The top of the hierarchy, where a scenario makes time pass. Also an RxJS scheduler, in nanoseconds. */
export abstract class RootScope extends Scope implements SchedulerLike {
  /** All of the simulation's randomness follows from it. */
  readonly seed: number;
  /** @internal */
  readonly log = new DiagnosticLog(this);
  /** @internal */
  readonly asyncThreads = new AsyncThreads(this);
  /** Time passes only while the scenario waits for something. */
  readonly #waiting = new Set<Outcome<never>>();
  #running = false;
  /**
   * Bound, here and wherever a chip keeps a function in a field. V8 puts an arrow function that is assigned to a
   * property in the old heap, from where it keeps the whole simulation alive until a full collection.
   */
  readonly #runEvents = this.kernel.runEvents.bind(this.kernel);

  constructor(options?: SimulationOptions) {
    super(undefined, '');
    this.seed = options?.seed ?? 1;
  }

  /** Up to 1,000 of each code, and 10,000 in all. */
  get diagnostics(): readonly Diagnostic[] {
    return this.log.all;
  }

  /** How many diagnostics have found the log full. `diagnostic$` emits those too. */
  get droppedDiagnostics(): number {
    return this.log.dropped;
  }

  /** Emits each diagnostic as it is reported. */
  get diagnostic$(): Observable<Diagnostic> {
    return this.log.emitter;
  }

  /** Makes the diagnostics with this code end the run, or drops them. The code `*` sets the default. */
  treat(code: string, treatment: Treatment): void {
    checkValue('treat', 'the code', code, option.text);
    this.log.treat(code, checkValue('treat', 'the treatment', treatment, TREATMENT));
  }

  /** Lets time pass, and resumes once the last instant has settled. */
  run(duration: Duration): Promise<void> {
    return this.#runUntil(({ resolve }) => {
      checkDuration(duration, "A run's length");
      this.#start();
      awaitTime(this, RANK.scenario, duration, resolve);
    });
  }

  /** Lets time pass until the stream emits, and gives its value once that instant has settled. */
  until<T>(stream: Observable<T>, options: WaitOptions): Promise<T> {
    return this.#runUntil((outcome) => {
      checkOptions('until', options, UNTIL_OPTIONS);
      this.#start();
      awaitValue(this, RANK.scenario, stream, options, outcome);
    });
  }

  /** For RxJS, whose time operators call it when they are given the simulation. The delay is in nanoseconds. */
  schedule<T>(work: (this: SchedulerAction<T>, state: T) => void, delay?: Duration, state?: T): Subscription {
    return new ScheduledAction(this, work).schedule(state, delay);
  }

  /** @internal Threads run only while the scenario waits. At any other time their waits would hang. */
  checkInThread(call: string, instead: string): void {
    if (this.#waiting.size > 0) return;
    const or = this.asyncThreads.hasStrays
      ? '. Or has a thread come back from a foreign await between runs?'
      : '';
    throw new PinwaveError(`${call} is for spawned processes. In a scenario, use sim.${instead}${or}`);
  }

  /** Looks over what was built, before time begins. */
  protected abstract elaborate(): void;

  #start(): void {
    if (this.kernel.started) return;
    try {
      this.elaborate();
      this.kernel.wallClock.during(this, () => this.kernel.settle());
    } catch (error) {
      this.fail(error);
    }
    this.kernel.started = true;
  }

  #runUntil<T>(arrange: (outcome: Outcome<T>) => void): Promise<T> {
    return new Promise<T>((resolve, reject) => {
      const ending =
        <V>(settle: (value: V) => void) =>
        (value: V) => {
          this.#waiting.delete(outcome);
          settle(value);
        };
      const outcome: Outcome<T> = { resolve: ending(resolve), reject: ending(reject) };
      if (this.#waiting.size === 0) this.kernel.forgetDeltas();
      arrange(outcome);
      this.#waiting.add(outcome);
      if (!this.#running) void this.#pump();
    });
  }

  async #pump(): Promise<void> {
    this.#running = true;
    const { kernel, asyncThreads } = this;
    kernel.slice.begin();
    for (;;) {
      asyncThreads.phase = 'callbacks';
      await drainMicrotasks();
      asyncThreads.review();
      if (this.#waiting.size === 0) break;
      asyncThreads.phase = 'events';
      this.#advance();
      if (!kernel.slice.over) continue;
      asyncThreads.phase = 'outside';
      await turnEventLoop();
      kernel.slice.begin();
    }
    asyncThreads.phase = 'outside';
    this.#running = false;
  }

  #advance(): void {
    const { kernel } = this;
    try {
      if (kernel.failure) for (const outcome of this.#waiting) outcome.reject(kernel.failure);
      else kernel.wallClock.during(this, this.#runEvents);
    } catch (error) {
      this.fail(error);
    }
  }
}
