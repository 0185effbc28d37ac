import { Alarm } from './alarm';
import type { Clock } from './clock';
import { RANK, type Kernel } from './kernel';
import type { Scope } from './scope';

/**
 * Lets a processor run through many ticks of its clock in one event, without the results depending on it:
 * within an instant it always comes after the ordinary events, and before threads and the scenario.
 */
export class RunAhead {
  private readonly kernel: Kernel;
  private readonly rank: number;
  private readonly alarm: Alarm;

  constructor(
    owner: Scope,
    private readonly clock: Clock,
    resume: () => void,
  ) {
    this.kernel = owner.kernel;
    this.rank = RANK.event + ++this.kernel.processors;
    this.alarm = new Alarm(clock, owner, resume, this.rank);
  }

  /** The last tick that comes before anything else is due. */
  get horizon(): number {
    const next = this.kernel.queue.first;
    if (next === undefined || this.kernel.yielding) return this.passed;
    return this.clock.countAt(next.rank > this.rank ? next.time : next.time - 1);
  }

  /** The last tick in which the processor's turn is over. */
  get passed(): number {
    const { clock } = this;
    return this.kernel.rank < this.rank && clock.ticksNow ? clock.count - 1 : clock.count;
  }

  /** Whether other processors share the simulation, and so keep the horizon near. */
  get crowded(): boolean {
    return this.kernel.processors > 1;
  }

  /** Moves the simulation's time on to a tick, unless something else is due first. */
  join(tick: number): boolean {
    const { kernel, clock } = this;
    const time = tick <= clock.base ? kernel.now : Math.max(kernel.now, clock.timeOf(tick));
    const next = kernel.queue.first;
    if (next === undefined || kernel.yielding) return false;
    if (time > next.time || (time === next.time && next.rank < this.rank)) return false;
    kernel.moveTo(time, this.rank);
    return true;
  }

  /** Lets what the processor has just done take effect. */
  settle(): void {
    this.kernel.settle();
  }

  resumeAt(tick: number): void {
    this.alarm.at(tick);
  }

  cancel(): void {
    this.alarm.cancel();
  }
}
