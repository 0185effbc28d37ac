import type { Subscription } from 'rxjs';
import type { Alarm } from '../kernel/alarm';
import type { Clock } from '../kernel/clock';
import type { Kernel } from '../kernel/kernel';
import type { Time } from '../kernel/time';
import type { Coast } from './coast';
import type { Pin } from './pin';
import { Edges, levelAt, nextEdge, type Pulses } from './pulses';

/** A shorter coast costs more than its edges would as events. */
const FEWEST_EDGES = 8;
/** Bounds the memory of a look ahead. */
export const MOST_EDGES = 1024;
/** What has kept a pin from coasting will most likely go on, so it does not try again for this many edges. */
const EDGES_AWAKE = 128;

interface Coasting {
  readonly coast: Coast;
  edges: Edges;
  /** How many of them it may pass, and how many it has passed before them. */
  length: number;
  behind: number;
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

  /** When its next edge will show, if the clock goes on as it is. */
  get nextEdgeTime(): Time {
    const { clock } = this;
    if (this.alarm.due || this.pin.net.queued) return this.kernel.now;
    return clock.timeOf(nextEdge(this.pulses, clock.count));
  }

  /** To others of the same clock. A new width that leaves the present level as it is does not end a coast. */
  change(pulses: Pulses): void {
    if (pulses === this.pulses) return;
    const { coasting } = this;
    const { count } = this.clock;
    const continues =
      pulses.width > 0 && pulses.start <= count && levelAt(pulses, count) === levelAt(this.pulses, count);
    if (coasting !== undefined && continues && this.shown === count) {
      this.coastOn(coasting, pulses, count, 1);
      if (coasting.length > 0) return;
    }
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
    if (this.coasting !== undefined) this.endCoast(this.coasting);
    if (this.isWriting && this.alarm.due) this.writeLevel();
  }

  /** The edges of an instant are written by the batch that opens it, and show in the delta cycle after. */
  private get isWriting(): boolean {
    const { kernel } = this;
    return kernel.opening || kernel.delta < kernel.edgeDelta;
  }

  /** The last tick whose edge has shown. */
  private get shown(): number {
    const { count, ticksNow } = this.clock;
    return ticksNow && (this.isWriting || !this.kernel.opened) ? count - 1 : count;
  }

  private ring(): void {
    const { coasting } = this;
    if (coasting !== undefined) {
      this.coastOn(coasting, this.pulses, this.shown, 2);
      if (coasting.length > 1) return;
      this.endCoast(coasting);
    }
    if (this.staysAwakeFor > 0) this.staysAwakeFor--;
    else if (this.beginCoast()) return;
    else this.staysAwakeFor = EDGES_AWAKE;
    this.writeLevel();
  }

  private writeLevel(): void {
    const { pulses } = this;
    const { count } = this.clock;
    this.alarm.at(nextEdge(pulses, count));
    this.pin.put(levelAt(pulses, count));
  }

  /** From the edge that is due now. */
  private beginCoast(): boolean {
    const { pin, pulses, clock } = this;
    const { pace } = clock;
    // Two edges in one nanosecond would be none.
    if (!this.kernel.opening || pace === undefined || pace.period * pace.scale < 1) return false;
    const coast = pulses.width === 0 || pin.outputWatched ? undefined : pin.net.coast(pin);
    if (coast === undefined) return false;
    const edges = new Edges(pulses, clock.count);
    const length = coast.lookAhead(edges, FEWEST_EDGES);
    if (length < FEWEST_EDGES) return false;
    const retimes = pin.owner.root.on(clock.retime$, () => this.wake());
    this.coasting = { coast, edges, length, behind: 0, retimes };
    coast.begin(this);
    this.alarm.at(edges.tickOf(length));
    return true;
  }

  /** Looks ahead again from a tick, by some multiple of the way that it has come since the last time. */
  private coastOn(coasting: Coasting, pulses: Pulses, tick: number, growth: number): void {
    const { coast } = coasting;
    const passed = coasting.edges.countAt(tick);
    coast.advance(coasting.edges, passed);
    coasting.behind += passed - 1;
    const edges = (coasting.edges = new Edges((this.pulses = pulses), tick));
    coasting.length = coast.lookAhead(edges, Math.min(growth * passed + 2, MOST_EDGES));
    this.alarm.at(edges.tickOf(coasting.length));
  }

  private endCoast({ coast, edges, behind, retimes }: Coasting): void {
    const passed = edges.countAt(this.shown);
    this.coasting = undefined;
    retimes.unsubscribe();
    if (passed > 0) this.pin.putPast(edges.levelAfter(passed - 1));
    coast.end(edges, passed);
    this.alarm.at(edges.tickOf(passed));
    if (behind + passed < FEWEST_EDGES) this.staysAwakeFor = EDGES_AWAKE;
  }
}
