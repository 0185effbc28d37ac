import type { Time } from './time';

export interface Queued {
  readonly owner: { readonly path: string };
  time: Time;
  readonly rank: number;
  /** Breaks ties, so that events of one time and rank fire in the order in which they were scheduled. */
  order: number;
  /** Its place in the heap, or -1. */
  slot: number;
  fire(): void;
}

const precedes = (a: Queued, b: Queued) =>
  a.time !== b.time ? a.time < b.time : a.rank !== b.rank ? a.rank < b.rank : a.order < b.order;

/** A binary heap whose entries know their slot, so that cancelling one leaves nothing behind. */
export class EventQueue {
  /** How many entries have ever been added. */
  added = 0;
  /** Set by every change, for a processor that wants to know whether its horizon still holds. */
  changed = false;
  private readonly heap: Queued[] = [];

  get first(): Queued | undefined {
    return this.heap.length > 0 ? this.heap[0] : undefined;
  }

  /** Adds an entry, or moves one that is already queued. */
  put(entry: Queued, time: Time): void {
    this.changed = true;
    entry.time = time;
    entry.order = this.added++;
    this.sift(entry, entry.slot < 0 ? this.heap.push(entry) - 1 : entry.slot);
  }

  remove(entry: Queued): void {
    if (entry.slot < 0) return;
    this.changed = true;
    const last = this.heap.pop() as Queued;
    if (last !== entry) this.sift(last, entry.slot);
    entry.slot = -1;
  }

  /** The earliest entry that passes a test. */
  find(accepts: (entry: Queued) => boolean): Queued | undefined {
    let found: Queued | undefined;
    for (const entry of this.heap) {
      if ((found === undefined || entry.time < found.time) && accepts(entry)) found = entry;
    }
    return found;
  }

  private sift(entry: Queued, slot: number): void {
    const { heap } = this;
    while (slot > 0) {
      const parent = (slot - 1) >> 1;
      if (!precedes(entry, heap[parent])) break;
      this.place(heap[parent], slot);
      slot = parent;
    }
    for (let child = 2 * slot + 1; child < heap.length; child = 2 * slot + 1) {
      if (child + 1 < heap.length && precedes(heap[child + 1], heap[child])) child++;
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
