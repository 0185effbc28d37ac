import type { Observable } from 'rxjs';
import type { Wait } from './async-threads';
import { RANK } from './kernel';
import { missedWait } from './missed-wait';
import { option, type OptionRules } from './option-rules';
import { noteAsyncWait } from './processes/mistakes';
import type { Scope } from './scope';
import { Sensitivity, type Sleeper } from './sensitivity';
import { checkStream } from './stream';
import { formatTime, type Duration } from './time';
import { Timer } from './timer';

/** The limit of a wait for a stream, and the words for its failure. */
export interface WaitOptions {
  /** The wait fails after this long. What happens at the limit itself still counts. */
  readonly within: Duration;
  /** Names what is awaited in the failure's text. The stream's own name is the default. */
  readonly what?: string;
}

export const WAIT_OPTIONS: OptionRules<WaitOptions> = { within: option.duration, what: option.text };

/** Resumes async code after a while, once everything of a lower rank has settled. */
export function awaitTime(owner: Scope, rank: number, duration: Duration, resume: () => void): void {
  noteAsyncWait(owner, 'yield the time');
  owner.root.asyncThreads.beginWait(new TimeWait(owner, rank, duration, resume));
}

class TimeWait implements Wait {
  readonly timer: Timer;
  slot = -1;
  account: Wait['account'] = undefined;

  constructor(
    owner: Scope,
    rank: number,
    duration: Duration,
    readonly settle: () => void,
  ) {
    this.timer = new Timer(owner, () => owner.root.asyncThreads.endWait(this), rank).after(duration);
  }

  get awaited(): string {
    return `until ${formatTime(this.timer.time)}`;
  }
}

export interface Outcome<T> {
  resolve(value: T): void;
  reject(error: unknown): void;
}

/** Waits for a stream's next value. A limit that was not needed leaves nothing in the queue. */
export function awaitValue<T>(
  owner: Scope,
  rank: number,
  stream: Observable<T>,
  options: Partial<WaitOptions>,
  outcome: Outcome<T>,
): void {
  checkStream(stream);
  noteAsyncWait(owner, 'yield the stream');
  new ValueWait(owner, rank, options, outcome).begin(stream);
}

class ValueWait<T> implements Wait, Sleeper {
  readonly timer: Timer;
  slot = -1;
  account: Wait['account'] = undefined;
  private readonly sensitivity: Sensitivity;
  private limit: Timer | undefined = undefined;
  /** Until the stream has given a value or an error, the wait counts as missed. */
  private ending: 'value' | 'error' | 'missed' = 'missed';
  private result: unknown = undefined;

  constructor(
    private readonly owner: Scope,
    rank: number,
    private readonly options: Partial<WaitOptions>,
    private readonly outcome: Outcome<T>,
  ) {
    this.sensitivity = new Sensitivity({ scope: owner }, this);
    this.timer = new Timer(owner, () => this.resume(), rank);
  }

  get awaited(): string {
    return `for ${this.label}`;
  }

  private get label(): string {
    return this.options.what ?? this.sensitivity.label;
  }

  begin(stream: Observable<T>): void {
    const { within } = this.options;
    if (within !== undefined) this.setLimit(within);
    this.owner.root.asyncThreads.beginWait(this);
    this.sensitivity.await(stream, within !== undefined);
    if (this.ending !== 'missed') this.sensitivity.drop();
  }

  wake(value: unknown): void {
    this.finish('value', value);
  }

  wakeWithError(error: unknown): void {
    this.finish('error', error);
  }

  settle(): void {
    const { owner, outcome, options, sensitivity } = this;
    if (this.ending === 'value') outcome.resolve(this.result as T);
    else if (this.ending === 'error') outcome.reject(this.result);
    else outcome.reject(missedWait(owner, this.label, options.within ?? 0, sensitivity.witnesses));
  }

  private setLimit(within: Duration): void {
    const { owner, timer } = this;
    // Another thread may still answer at the limit itself.
    this.limit =
      timer.rank === RANK.thread ? new Timer(owner, () => this.finish('missed'), RANK.check) : timer;
    this.limit.after(within);
  }

  private finish(ending: typeof this.ending, result?: unknown): void {
    this.ending = ending;
    this.result = result;
    this.sensitivity.drop();
    this.limit?.cancel();
    this.timer.after(0);
  }

  private resume(): void {
    this.owner.root.asyncThreads.endWait(this);
    this.sensitivity.pause();
    this.sensitivity.drop();
  }
}
