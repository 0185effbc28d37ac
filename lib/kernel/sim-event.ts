import type { Observable } from 'rxjs';
import { Channel, type Kernel } from './kernel';
import type { Scope } from './scope';
import { Emitter } from './stream';
import { checkDuration, type Duration } from './time';
import { Timer } from './timer';

/** Something that happens and leaves no value behind. As in SystemC, an earlier notification cancels a later one. */
export class SimEvent<T = void> extends Channel {
  /** Most delta cycles have one notification at most, which then needs no list. */
  private notified = false;
  private first: T | undefined = undefined;
  private others: T[] | undefined = undefined;
  private due: T | undefined = undefined;
  private othersDue: T[] | undefined = undefined;
  private timer: Timer | undefined = undefined;
  private timedValue: T | undefined = undefined;
  private readonly emitter: Emitter<T>;
  private readonly kernel: Kernel;

  /** @internal */
  constructor(
    private readonly owner: Scope,
    private readonly name: string,
    watchedChanged?: () => void,
  ) {
    super();
    this.kernel = owner.kernel;
    this.emitter = new Emitter(owner, this.path, { watchedChanged });
  }

  /** Its name, after those of the scopes above it. */
  get path(): string {
    return this.owner.pathOf(this.name);
  }

  /** Emits the value of each notification when it is heard. */
  get event$(): Observable<T> {
    return this.emitter;
  }

  /** Whether anyone listens, for a model that can save the work of describing the event. */
  get watched(): boolean {
    return this.emitter.watched;
  }

  /** Each call is heard in the next delta cycle. */
  notify(value: T): void {
    if (this.notified) (this.others ??= []).push(value);
    else {
      this.notified = true;
      this.first = value;
      this.timer?.cancel();
      this.kernel.requestUpdate(this);
    }
  }

  /** Is heard at once: the processes that wait for it by now run in this same delta cycle. */
  notifyNow(value: T): void {
    this.cancel();
    this.emitter.emit(value);
  }

  /** Is heard after a delay, unless a notification is due by then already. 0 is the next delta cycle. */
  notifyAfter(delay: Duration, value: T): void {
    const time = this.kernel.now + checkDuration(delay, 'A delay');
    if (this.notified) return;
    if (delay === 0 && this.kernel.started) return this.notify(value);
    const timer = (this.timer ??= new Timer(this.owner, () => this.notifyNow(this.timedValue as T)));
    if (timer.pending && timer.time <= time) return;
    this.timedValue = value;
    timer.at(time);
  }

  /** Takes back whatever has not been heard yet. */
  cancel(): void {
    this.notified = false;
    this.others = undefined;
    this.timer?.cancel();
  }

  /** @internal */
  update(): boolean {
    if (!this.notified) return false;
    this.notified = false;
    this.due = this.first;
    this.othersDue = this.others;
    this.others = undefined;
    return true;
  }

  /** @internal */
  announce(): void {
    const { emitter, othersDue } = this;
    emitter.emit(this.due as T);
    if (othersDue !== undefined) for (const value of othersDue) emitter.emit(value);
  }
}
