/*
 * What happens in one instant, from the top down. After each row, delta cycles run until nothing changes, and what
 * a row schedules for an earlier one is run before going on.
 *
 *   Rank         What runs
 *   curve        Analog crossings: a curve reaches a threshold, or a diode turns.
 *   event        Timers, alarms and clock edges, in the order in which they were set. Then the processes that they
 *                have woken, such as a thread after `yield 20`. This first batch opens the instant.
 *   event + n    The nth processor's access or interrupt check.
 *   thread       Async code: what `spawn` began, and handlers that returned a promise.
 *   check        What must outlast all delta cycles to count: contention, and the limit of a `waitFor`.
 *   scenario     The end of a `run` or an `until`.
 *
 * A delta cycle has three phases.
 *
 *   update       Signals, events and nets take on what was written to them.
 *   announce     Their streams emit, which runs handlers and makes processes runnable.
 *   evaluate     Each runnable `thread` and `method` runs once, or again after an immediate notification.
 */
import { messageOf, PinwaveError } from './errors';
import { TimeSlice } from './event-loop';
import { TimerQueue, type Queued } from './timer-queue';
import type { Process } from './processes/process';
import type { Subscribing } from './stream';
import { formatTime, NEVER, type Time } from './time';
import { WallClockTap } from './wall-clock';

export const RANK = { curve: -1, event: 0, thread: 1e6, check: 1e6 + 1, scenario: 1e6 + 2 } as const;

export const MOST_DELTAS = 100_000;
/** From here on, the channels that keep an instant from settling are noted for the error message. */
const SUSPICIOUS_DELTAS = MOST_DELTAS - 200;

/** Something whose writes show in the next delta cycle. */
export abstract class Channel {
  /** @internal */
  queued = false;
  /** @internal The delta cycle's list runs through the channels, so that it allocates nothing. */
  nextQueued: Channel | undefined = undefined;
  /** @internal */
  nextChanged: Channel | undefined = undefined;

  /** Its name, after those of the scopes above it. */
  abstract get path(): string;
  /** @internal Takes on what was written, and tells whether anyone needs to hear of it. */
  abstract update(): boolean;
  /** @internal */
  abstract announce(): void;
}

/** Time, the event queue and the evaluate-update-notify loop of one simulation. */
export class Kernel {
  now = NEVER;
  /** The highest rank that has had its turn in this instant. */
  rank = 0;
  /** False while start-up values settle, which makes no edges. */
  started = false;
  /** Set when async code has been woken, or the run has failed: the event loop must hand over. */
  yielding = false;
  failure: PinwaveError | undefined = undefined;
  processors = 0;
  /** Tells one delta cycle, or one batch of events, from every other. */
  delta = 0;
  /** True during the batch that opens an instant, before any of that instant's clock edges shows. */
  opening = false;
  /** The last instant that was opened, and the delta cycle in which its clock edges showed. */
  openedAt = NEVER;
  edgeDelta = -1;
  /** The one that is running. */
  process: Process<unknown> | undefined = undefined;
  /** Those that have not ended. */
  readonly threads = new Set<{ readonly path: string; readonly awaited: string }>();
  /** Set while a thread awaits a promise that any callback might settle. */
  attentive: { requestTurn(): void } | undefined = undefined;
  subscribing: Subscribing | undefined = undefined;
  readonly queue = new TimerQueue();
  readonly slice = new TimeSlice();
  readonly wallClock = new WallClockTap();

  private firstQueued: Channel | undefined = undefined;
  /** Kept only while there are two or more. */
  private lastQueued: Channel | undefined = undefined;
  private firstRunnable: Process<unknown> | undefined = undefined;
  private lastRunnable: Process<unknown> | undefined = undefined;
  /** Where `delta` stood when this instant began. */
  private firstDelta = 0;
  /** Places past the count are stale: an array that is emptied would be allocated anew each time. */
  private readonly changeListeners: (() => void)[] = [];
  private changeListenerCount = 0;
  private readonly restless = new Set<string>();

  constructor() {
    this.now = 0;
  }

  requestUpdate(channel: Channel): void {
    if (channel.queued) return;
    channel.queued = true;
    const first = this.firstQueued;
    if (first === undefined) this.firstQueued = channel;
    else {
      (first.nextQueued === undefined ? first : (this.lastQueued as Channel)).nextQueued = channel;
      this.lastQueued = channel;
    }
  }

  makeRunnable(process: Process<unknown>): void {
    if (process.listed) return;
    process.listed = true;
    if (this.firstRunnable === undefined) this.firstRunnable = process;
    else (this.lastRunnable as Process<unknown>).nextRunnable = process;
    this.lastRunnable = process;
  }

  /** Whether a clock edge that falls in this instant shows yet. */
  get opened(): boolean {
    return this.openedAt === this.now || this.rank > RANK.event;
  }

  /** Whether a delta cycle is due. */
  get unsettled(): boolean {
    return this.firstQueued !== undefined || this.firstRunnable !== undefined;
  }

  /** Calls back once, when anything next happens but a processor's turn that changes nothing. */
  onNextChange(callback: () => void): void {
    this.changeListeners[this.changeListenerCount++] = callback;
  }

  /** Tells the processors that what they have read may no longer hold. */
  noteChange(): void {
    while (this.changeListenerCount > 0) this.changeListeners[--this.changeListenerCount]();
  }

  /** Runs delta cycles until no channel changes. */
  settle(): void {
    if (this.firstRunnable !== undefined) this.evaluate();
    for (let first = this.firstQueued; first !== undefined && this.countDelta(); first = this.firstQueued) {
      this.firstQueued = undefined;
      if (first.nextQueued !== undefined) this.updateSeveral(first);
      else {
        // Most delta cycles have one channel, and need no list of what changed.
        first.queued = false;
        if (first.update()) first.announce();
      }
      if (this.firstRunnable !== undefined) this.evaluate();
    }
  }

  /** Runs events until async code or the event loop needs a turn. */
  runEvents(): void {
    this.yielding = this.failure !== undefined;
    if (this.unsettled) this.attentive?.requestTurn();
    this.noteChange();
    this.settle();
    for (let first = this.queue.first; first !== undefined && !this.yielding; first = this.queue.first) {
      if (first.time !== this.now && this.slice.endsBefore(first.time)) return;
      this.moveTo(first.time, first.rank);
      if (!this.countDelta()) return;
      const isTurn = first.rank > RANK.event && first.rank < RANK.thread;
      if (!isTurn) this.noteChange();
      this.fireBatch(first);
      if (this.unsettled) this.noteChange();
      // Woken threads write their signals together, as one evaluation phase.
      if (this.yielding) return;
      this.settle();
      this.attentive?.requestTurn();
    }
  }

  moveTo(time: Time, rank: number): void {
    if (time !== this.now) {
      this.now = time;
      this.rank = rank;
      this.firstDelta = this.delta;
    } else if (rank > this.rank) this.rank = rank;
  }

  /** The scenario may come back to one instant as often as it likes. */
  forgetDeltas(): void {
    this.firstDelta = this.delta;
  }

  /** Ends the simulation. Only the first failure counts: the rest follow from it. */
  fail(culprit: string, error: unknown): void {
    this.yielding = true;
    const where = culprit === '' ? '' : ` in ${culprit}`;
    this.failure ??= new PinwaveError(`At ${formatTime(this.now)}${where}: ${messageOf(error)}`, {
      cause: error,
    });
  }

  /** What is scheduled meanwhile for the same instant waits until this batch's writes have settled. */
  private fireBatch(first: Queued): void {
    const { queue, now } = this;
    const { rank } = first;
    const end = queue.added;
    this.opening = rank === RANK.event && !this.opened;
    if (this.edgeDelta === this.delta) this.edgeDelta = -1;
    let next: Queued | undefined = first;
    do {
      queue.remove(next);
      next.fire();
      next = queue.first;
    } while (next !== undefined && next.order < end && next.time === now && next.rank === rank);
    if (this.firstRunnable !== undefined) this.evaluate();
    if (!this.opening) return;
    this.opening = false;
    this.openedAt = now;
    this.edgeDelta = this.delta + 1;
  }

  private evaluate(): void {
    for (let process = this.firstRunnable; process !== undefined; process = this.firstRunnable) {
      this.firstRunnable = process.nextRunnable;
      process.nextRunnable = undefined;
      process.listed = false;
      if (this.failure === undefined) process.evaluate();
    }
  }

  /** An update that asks for another one gets it in the next delta cycle. */
  private updateSeveral(first: Channel): void {
    let firstChanged: Channel | undefined;
    let lastChanged: Channel | undefined;
    let next: Channel | undefined = first;
    while (next !== undefined) {
      const channel: Channel = next;
      next = channel.nextQueued;
      channel.nextQueued = channel.nextChanged = undefined;
      channel.queued = false;
      if (!channel.update()) continue;
      if (lastChanged === undefined) firstChanged = channel;
      else lastChanged.nextChanged = channel;
      lastChanged = channel;
    }
    for (let changed = firstChanged; changed !== undefined; changed = changed.nextChanged) changed.announce();
  }

  private countDelta(): boolean {
    return ++this.delta - this.firstDelta < SUSPICIOUS_DELTAS || this.watchRestless();
  }

  private watchRestless(): boolean {
    const deltas = this.delta - this.firstDelta;
    if (deltas === SUSPICIOUS_DELTAS) this.restless.clear();
    for (let channel = this.firstQueued; channel; channel = channel.nextQueued) {
      this.restless.add(channel.path);
    }
    const { first } = this.queue;
    if (first?.time === this.now && !this.firstQueued) this.restless.add(first.owner.path || 'the scenario');
    if (deltas < MOST_DELTAS) return true;
    const names = [...this.restless].join(', ');
    this.fail(
      '',
      new PinwaveError(`a loop never settles. Still active after ${MOST_DELTAS} delta cycles: ${names}`),
    );
    return false;
  }
}
