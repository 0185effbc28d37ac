import type { Subscription } from 'rxjs';
import type { Alarm } from '../kernel/alarm';
import type { Clock } from '../kernel/clock';
import type { Kernel } from '../kernel/kernel';
import type { Coast } from './coast';
import type { Pin } from './pin';
import { Edges, levelAt, nextEdge, type Pulses } from './pulses';

/** A shorter coast costs more than its edges would as events, and a longer one saves no more. */
const FEWEST_EDGES = 8;
export const MOST_EDGES = 1024;
/** What has kept a pin from coasting will most likely go on, so it does not try again for this many edges. */
const EDGES_AWAKE = 128;

interface Coasting {
  readonly coast: Coast;
  readonly edges: Edges;
  /** How many of them it may pass. */
  readonly length: number;
  readonly retimes: Subscription;
}

/**
 * Writes the edges of some `Pulses` to a pin, each as an event. Where nothing depends on the edges ahead, it coasts:
 * it passes over them, until they are used up or until something reads or changes the net and so wakes it.
 */
export class Pulser {
  private readonly kernel: Kernel;
  private readonly alarm: Alarm;
  readonly clock: Clock;
  private coasting: Coasting | undefined = undefined;
  /** How many edges to look ahead. It follows how far the last coast got. */
  private reach = 2 * FEWEST_EDGES;
  private staysAwakeFor = 0;

  constructor(
    private readonly pin: Pin,
    private pulses: Pulses,
  ) {
    this.kernel = pin.owner.kernel;
    this.clock = pulses.clock;
    this.alarm = this.clock.alarm(pin.owner, () => this.ring());
    this.writeLevel();
  }

  /** Whether an edge shows in this very delta cycle. */
  get justChanged(): boolean {
    const { kernel, clock, pulses } = this;
    if (kernel.delta !== kernel.edgeDelta || !clock.ticksNow) return false;
    return levelAt(pulses, clock.count) !== levelAt(pulses, clock.count - 1);
  }

  /** To others of the same clock. */
  change(pulses: Pulses): void {
    if (pulses === this.pulses) return;
    this.wake();
    this.pulses = pulses;
    this.writeLevel();
  }

  stop(): void {
    this.wake();
    this.alarm.dispose();
  }

  /** Brings the pin and its net up to now, and makes the next edge an event. */
  wake(): void {
    const { kernel } = this;
    // The edges of an instant are written by the batch that opens it, and show in the delta cycle after.
    const writing = kernel.opening || kernel.delta < kernel.edgeDelta;
    if (this.coasting !== undefined) this.catchUp(this.coasting, kernel.opened && !writing);
    if (writing && this.alarm.due) this.writeLevel();
  }

  private ring(): void {
    if (this.coasting !== undefined) this.catchUp(this.coasting, false);
    if (this.staysAwakeFor > 0) this.staysAwakeFor--;
    else if (this.clock.count >= this.pulses.start + this.pulses.period) {
      if (this.beginCoast()) return;
      this.staysAwakeFor = EDGES_AWAKE;
    }
    this.writeLevel();
  }

  private writeLevel(): void {
    const { pulses } = this;
    const { count } = this.clock;
    this.alarm.at(nextEdge(pulses, count));
    this.pin.put(levelAt(pulses, count));
  }

  private beginCoast(): boolean {
    const { pin, pulses, clock, kernel } = this;
    const { pace } = clock;
    // Two edges in one nanosecond would be none.
    if (!kernel.opening || pace === undefined || pace.period * pace.scale < 1 || pin.outputWatched)
      return false;
    const coast = pin.net.coast(pin);
    const edges = new Edges(pulses, clock.count);
    const length = coast?.lookAhead(edges, this.reach) ?? 0;
    if (coast === undefined || length < FEWEST_EDGES) return false;
    this.coasting = { coast, edges, length, retimes: pin.owner.root.on(clock.retime$, () => this.wake()) };
    coast.begin(this);
    this.alarm.at(edges.tickOf(length));
    return true;
  }

  private catchUp({ coast, edges, length, retimes }: Coasting, includingNow: boolean): void {
    const { count, ticksNow } = this.clock;
    const passed = Math.min(edges.countAt(ticksNow && !includingNow ? count - 1 : count), length);
    this.coasting = undefined;
    retimes.unsubscribe();
    if (passed > 0) this.pin.putPast(edges.levelAfter(passed - 1));
    coast.end(edges, passed);
    this.alarm.at(edges.tickOf(passed));
    this.reach = Math.min(2 * Math.max(passed, FEWEST_EDGES), MOST_EDGES);
    if (passed < FEWEST_EDGES) this.staysAwakeFor = EDGES_AWAKE;
  }
}
