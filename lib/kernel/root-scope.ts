import type { Observable, SchedulerAction, SchedulerLike, Subscription } from 'rxjs';
import { DiagnosticLog, type Diagnostic, type Treatment } from './diagnostics';
import { PinwaveError } from './errors';
import { RANK } from './kernel';
import { drainMicrotasks } from './microtasks';
import { ScheduledAction } from './scheduled-action';
import { Scope } from './scope';
import { checkDuration, type Duration } from './time';
import { awaitValue, resumer, type Outcome, type WaitOptions } from './waits';

export interface SimulationOptions {
  /** All randomness follows from it. The default is 1. */
  readonly seed?: number;
}

/** The top of the hierarchy, where a scenario makes time pass. Also an RxJS scheduler, in nanoseconds. */
export abstract class RootScope extends Scope implements SchedulerLike {
  readonly seed: number;
  /** @internal */
  readonly log = new DiagnosticLog(this);
  /** Time passes only while the scenario waits for something. */
  readonly #waiting = new Set<Outcome<never>>();
  #running = false;

  constructor({ seed = 1 }: SimulationOptions = {}) {
    super(undefined, '');
    if (!Number.isFinite(seed)) throw new PinwaveError(`A seed is a number, not ${String(seed)}`);
    this.seed = seed;
  }

  get diagnostics(): readonly Diagnostic[] {
    return this.log.all;
  }

  get diagnostic$(): Observable<Diagnostic> {
    return this.log.emitter;
  }

  /** Makes the diagnostics with this code end the run, or drops them. The code `*` sets the default. */
  treat(code: string, treatment: Treatment): void {
    if (!['report', 'fatal', 'silent'].includes(treatment)) {
      throw new PinwaveError(`A diagnostic can be 'report', 'fatal' or 'silent', not ${String(treatment)}`);
    }
    this.log.treatments.set(code, treatment);
  }

  /** Lets time pass, and resumes once the last instant has settled. */
  run(duration: Duration): Promise<void> {
    return this.#runUntil(({ resolve }) => {
      resumer(this, RANK.scenario, resolve).after(checkDuration(duration, "A run's length"));
    });
  }

  /** Lets time pass until the stream emits, and gives its value once that instant has settled. */
  until<T>(stream: Observable<T>, options: WaitOptions): Promise<T> {
    return this.#runUntil((outcome) => {
      checkDuration(options?.within, "The option 'within', which every wait needs,");
      this.#start();
      awaitValue(this, RANK.scenario, stream, options, outcome);
    });
  }

  schedule<T>(work: (this: SchedulerAction<T>, state: T) => void, delay?: Duration, state?: T): Subscription {
    return new ScheduledAction(this, work).schedule(state, delay);
  }

  /** @internal Threads run only while the scenario waits. At any other time their waits would hang. */
  checkInThread(call: string, instead: string): void {
    if (this.#waiting.size > 0) return;
    throw new PinwaveError(`${call} is for spawned processes. In a scenario, use sim.${instead}`);
  }

  /** Looks over what was built, before time begins. */
  protected abstract elaborate(): void;

  #start(): void {
    if (this.kernel.started) return;
    try {
      this.elaborate();
      this.kernel.settle();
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
      this.#start();
      this.#waiting.add(outcome);
      if (!this.#running) void this.#pump();
    });
  }

  async #pump(): Promise<void> {
    this.#running = true;
    const { kernel } = this;
    for (await drainMicrotasks(); this.#waiting.size > 0; await drainMicrotasks()) {
      try {
        if (kernel.failure) for (const outcome of this.#waiting) outcome.reject(kernel.failure);
        else kernel.runEvents();
      } catch (error) {
        this.fail(error);
      }
    }
    this.#running = false;
  }
}
