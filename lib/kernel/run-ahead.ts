import { Alarm } from './alarm';
import type { Clock } from './clock';
import type { Queued } from './event-queue';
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
  private readonly neighbours = new Set<object>();
  private readonly concernsChip = ({ owner, rank }: Queued) =>
    rank === RANK.scenario || (rank === RANK.event && this.neighbours.has(owner));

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

  /**
   * Where several processors keep each other's horizon near: the last tick before the next event of this
   * one's own chip, which is the owner of its clock. It is a hint, since the others may still disturb it.
   */
  get likelyHorizon(): number {
    const { kernel, clock, neighbours } = this;
    if (kernel.processors === 1) return -1;
    if (neighbours.size === 0)
      for (const scope of [clock.owner, ...clock.owner.descendants()]) neighbours.add(scope);
    const next = kernel.queue.find(this.concernsChip);
    return next ? clock.countAt(next.time - 1) : -1;
  }

  /** Moves the simulation's time on to a tick that is not past the horizon. */
  join(tick: number): void {
    const { kernel, clock } = this;
    if (tick > clock.base) kernel.moveTo(clock.timeOf(tick), this.rank);
  }

  /** Lets what the processor has just done take effect, and tells whether the horizon may have moved. */
  settle(): boolean {
    const { kernel } = this;
    kernel.settle();
    if (!kernel.queue.changed) return kernel.yielding;
    kernel.queue.changed = false;
    return true;
  }

  resumeAt(tick: number): void {
    this.alarm.at(tick);
  }

  cancel(): void {
    this.alarm.cancel();
  }
}
