import type { Observable } from 'rxjs';
import { PinwaveError } from '../errors';
import { MOST_DELTAS, type Kernel } from '../kernel';
import type { Scope } from '../scope';
import { Emitter, Stream } from '../stream';
import { Timer } from '../timer';
import { forYield, missingYield, withHint } from './mistakes';
import type { Coroutine } from './yields';

/** Thrown through a process that kills or resets itself, since it cannot be unwound from outside. */
const UNWINDING = new PinwaveError('This process is being killed or reset: do not catch this');

type Order = 'kill' | 'reset';

/** A `thread` or a `method`. It runs inside a delta cycle, and nothing else runs until it gives way. */
export abstract class Process<Result = void> {
  /** Its scope's path and its name, for messages. */
  readonly path: string;
  /** @internal The kernel's list of what is to run goes through the processes, so that it allocates nothing. */
  nextRunnable: Process<unknown> | undefined = undefined;
  /** @internal */
  listed = false;
  /** @internal A helper that it has called, and has not run with `yield*` yet. */
  unstarted: string | undefined = undefined;
  /** @internal */
  protected readonly kernel: Kernel;
  /** @internal What it waited for has come. */
  protected due = false;
  /** @internal */
  protected running = false;
  private suspended = false;
  /** What is to be done to it as soon as it gives way. */
  private order: Order | undefined = undefined;
  private outcome: { readonly result: Result | undefined } | undefined = undefined;
  private ends: Emitter<unknown> | undefined = undefined;
  private lastDelta = -1;
  private runsInDelta = 0;

  /** @internal */
  constructor(
    /** The scope that it runs in. */
    readonly owner: Scope,
    name: string,
  ) {
    this.kernel = owner.kernel;
    this.path = owner.pathOf(name);
  }

  /** It has returned, or has been killed. */
  get ended(): boolean {
    return this.outcome !== undefined;
  }

  /** Emits what it returns, or undefined if it is killed; at once if it has ended already. */
  get end$(): Observable<Result | undefined> {
    const { owner } = this;
    const label = `the end of ${this.path}`;
    return new Stream(owner, label, (subscriber) => {
      const tell = (result: unknown) => {
        subscriber.next(result as Result | undefined);
        subscriber.complete();
      };
      if (this.outcome) tell(this.outcome.result);
      return (this.ends ??= new Emitter(owner, label)).listen(owner, tell);
    });
  }

  /** For `yield*`: waits for its end, and gives what it returns. */
  join(): Coroutine<Result | undefined> {
    if (this.kernel.process === this) throw new PinwaveError('A process cannot wait for its own end');
    return forYield(this.owner, 'join()', this.awaitEnd());
  }

  /** Ends it at once. A thread's `finally` blocks run. */
  kill(): void {
    this.command('kill');
  }

  /** Unwinds it, and runs it from its beginning at once. */
  reset(): void {
    this.command('reset');
  }

  /** Holds it back. If what it waits for comes meanwhile, it runs when it is resumed. */
  suspend(): void {
    this.suspended = true;
  }

  /** Ends a suspension. */
  resume(): void {
    this.suspended = false;
    if (this.due) this.kernel.makeRunnable(this);
  }

  /** @internal For the kernel. */
  evaluate(): void {
    if (!this.due || this.suspended) return;
    const { delta, started } = this.kernel;
    // What is notified while the board is built is heard when time begins.
    if (!started) return this.triggerFirst();
    if (delta !== this.lastDelta) {
      this.lastDelta = delta;
      this.runsInDelta = 0;
    } else if (!this.mayRunAgain()) return;
    this.perform(undefined);
  }

  /** @internal Runs until it gives way. */
  protected abstract proceed(): void;

  /** @internal Drops the work under way, so that `proceed` begins afresh. */
  protected abstract unwind(): void;

  /** @internal Stops listening, for good. */
  protected abstract detach(): void;

  /** @internal */
  protected trigger(): void {
    this.due = true;
    this.kernel.makeRunnable(this);
  }

  /** @internal Within the evaluation under way if a process has made it, or else once this delta cycle has settled. */
  protected triggerFirst(): void {
    if (this.kernel.process) this.trigger();
    else new Timer(this.owner, () => this.lastDelta < 0 && !this.ended && this.trigger()).after(0);
  }

  /** @internal */
  protected end(result: Result | undefined): void {
    this.outcome = { result };
    this.order = undefined;
    this.due = false;
    this.detach();
    this.ends?.emit(result);
  }

  private *awaitEnd(): Coroutine<Result | undefined> {
    return this.outcome ? this.outcome.result : ((yield this.end$) as Result | undefined);
  }

  private command(order: Order): void {
    const { kernel } = this;
    // Before time begins, a process is at its beginning anyway.
    if (this.ended || (order === 'reset' && !kernel.started)) return;
    const caller = kernel.process;
    const earlierOrder = caller?.order;
    if (!this.running) {
      if (this.lastDelta !== kernel.delta) this.runsInDelta = 0;
      this.lastDelta = kernel.delta;
      this.perform(order);
    } else if (this.order !== 'kill') this.order = order;
    // A process that the caller has reset may have killed the caller meanwhile.
    if (caller === this || caller?.order !== earlierOrder) throw UNWINDING;
  }

  private perform(order: Order | undefined): void {
    this.run(order);
    // It has killed or reset itself.
    while (this.order !== undefined && this.mayRunAgain()) this.run(this.order);
  }

  private run(order: Order | undefined): void {
    const { kernel } = this;
    const caller = kernel.process;
    kernel.process = this;
    this.running = true;
    this.order = undefined;
    this.due = false;
    try {
      if (order !== undefined) this.unwind();
      if (order === 'kill') this.end(undefined);
      else this.proceed();
      if (this.unstarted !== undefined) throw missingYield(this.unstarted);
    } catch (error) {
      if (error !== UNWINDING) this.fail(withHint(error));
    }
    this.running = false;
    kernel.process = caller;
  }

  /** Counts one more run in the same delta cycle, and ends the simulation if there have been too many. */
  private mayRunAgain(): boolean {
    if (++this.runsInDelta < MOST_DELTAS) return true;
    this.fail(new PinwaveError(`a loop never settles. It ran ${MOST_DELTAS} times in one delta cycle`));
    return false;
  }

  private fail(error: unknown): void {
    this.kernel.fail(this.path, error);
  }
}
