import type { Time } from './time';

export interface Queued {
  readonly owner: { readonly path: string };
  time: Time;
  readonly rank: number;
  /** Breaks ties, so that events of one time and rank fire in the order in which they were scheduled. */
  order: number;
  /** Its place in the queue, or -1. */
  slot: number;
  fire(): void;
}

const precedes = (a: Queued, b: Queued) =>
  a.time !== b.time ? a.time < b.time : a.rank !== b.rank ? a.rank < b.rank : a.order < b.order;

/** The slot of the entry that is kept in front of the heap. */
const FRONT = 2 ** 29;

/** A binary heap whose entries know their slot, so that cancelling one leaves nothing behind. */
export class TimerQueue {
  /** The top of the heap, or an entry in front of it: most events set the very next one, which is then never sifted. */
  first: Queued | undefined = undefined;
  /** How many entries have ever been added. */
  added = 0;
  /** Set by every change, for a processor that wants to know whether its horizon still holds. */
  changed = false;
  /** Places past `size` are stale: shortening the array at each event would cost more than the rest. */
  private readonly heap: Queued[] = [];
  private size = 0;

  /** Adds an entry, or moves one that is already queued. */
  put(entry: Queued, time: Time): void {
    if (entry.slot >= 0) this.remove(entry);
    this.changed = true;
    entry.time = time;
    entry.order = this.added++;
    const { first } = this;
    if (first !== undefined) {
      if (!precedes(entry, first)) return this.sift(entry, this.size++);
      if (first.slot === FRONT) this.sift(first, this.size++);
    }
    this.first = entry;
    entry.slot = FRONT;
  }

  remove(entry: Queued): void {
    const { slot } = entry;
    if (slot < 0) return;
    this.changed = true;
    if (slot !== FRONT && slot !== --this.size) this.sift(this.heap[this.size], slot);
    entry.slot = -1;
    if (entry === this.first) this.first = this.size > 0 ? this.heap[0] : undefined;
  }

  /** The earliest entry that passes a test. */
  find(accepts: (entry: Queued) => boolean): Queued | undefined {
    if (this.first !== undefined && accepts(this.first)) return this.first;
    let found: Queued | undefined;
    for (let slot = 0; slot < this.size; slot++) {
      const entry = this.heap[slot];
      if ((found === undefined || entry.time < found.time) && accepts(entry)) found = entry;
    }
    return found;
  }

  private sift(entry: Queued, slot: number): void {
    const { heap, size } = this;
    while (slot > 0) {
      const parent = (slot - 1) >> 1;
      if (!precedes(entry, heap[parent])) break;
      this.place(heap[parent], slot);
      slot = parent;
    }
    for (let child = 2 * slot + 1; child < size; child = 2 * slot + 1) {
      if (child + 1 < size && precedes(heap[child + 1], heap[child])) child++;
      if (!precedes(heap[child], entry)) break;
      this.place(heap[child], slot);
      slot = child;
    }
    this.place(entry, slot);
  }

  private place(entry: Queued, slot: number): void {
    this.heap[slot] = entry;
    entry.slot = slot;
  }
}
