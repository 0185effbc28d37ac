import type { Clock } from './clock';
import type { Scope } from './scope';
import { END_OF_TIME } from './time';
import { Timer } from './timer';

/** A timer that is set in a clock's ticks. */
export class Alarm {
  private tick = 0;
  /** It is set, but nobody can know when the clock will get there. */
  private parked = false;
  private readonly timer: Timer;

  /** @internal */
  constructor(
    private readonly clock: Clock,
    private readonly owner: Scope,
    action: () => void,
    rank?: number,
  ) {
    this.timer = new Timer(owner, action, rank);
    clock.track(this);
  }

  /** Whether it is set and has not rung yet, even while its clock stands. */
  get pending(): boolean {
    return this.timer.pending || this.parked;
  }

  /** Rings when the clock's count reaches `tick`, or in this instant if it has already. */
  at(tick: number): void {
    this.tick = tick;
    this.schedule();
  }

  /** Rings after that many more ticks, in place of any earlier setting. */
  after(ticks: number): void {
    this.at(this.clock.count + ticks);
  }

  /** Keeps it from ringing until it is set again. */
  cancel(): void {
    this.parked = false;
    this.timer.cancel();
  }

  /** @internal It is about to ring in this instant. */
  get due(): boolean {
    return this.timer.pending && this.timer.time === this.owner.kernel.now;
  }

  /** @internal */
  dispose(): void {
    this.cancel();
    this.clock.untrack(this);
  }

  /** @internal */
  reschedule(): void {
    if (this.pending) this.schedule();
  }

  private schedule(): void {
    const { clock, tick, timer } = this;
    const { now } = this.owner.kernel;
    const due = tick <= clock.base ? now : clock.timeOf(tick);
    const time = due < now ? now : due;
    this.parked = time > END_OF_TIME && tick !== Infinity;
    if (time > END_OF_TIME) timer.cancel();
    else if (!timer.pending || timer.time !== time) timer.at(time);
  }
}
