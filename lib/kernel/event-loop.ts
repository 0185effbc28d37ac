import { NEVER, type Time } from './time';

/**
 * Resolves once every promise callback that can run has run, so that woken processes have reached their
 * next wait however deeply their async calls nest.
 */
export function drainMicrotasks(): Promise<void> {
  // Node runs ticks that a microtask has queued only after the last microtask; a browser needs a task.
  if (typeof globalThis.process?.nextTick !== 'function') return turnEventLoop();
  return new Promise((resolve) => queueJob(() => globalThis.process.nextTick(resolve)));
}

const resolved = Promise.resolve();

/** As `queueMicrotask`, which is slower on Node, and which a test's fake timers may replace. */
export function queueJob(callback: () => void): void {
  void resolved.then(callback);
}

/** Lets timers, signals and I/O have their turn. Fake timers leave messages alone. */
export function turnEventLoop(): Promise<void> {
  return new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      port1.close();
      resolve();
    };
    port2.postMessage(undefined);
  });
}

const SLICE_MS = 50;
const MOST_INSTANTS_UNTIMED = 256;
/** A processor can spend long in one event, so a leap in simulated time is a reason to look too. */
const MOST_TIME_UNTIMED: Time = 250e6;

/** Tells when a run has kept the event loop waiting long enough, and seldom looks at the wall clock for it. */
export class TimeSlice {
  over = false;
  private began = 0;
  private lookedAt = 0;
  private stride = 1;
  private instantsLeft = 0;
  private nextLook = NEVER;

  begin(): void {
    this.over = false;
    this.began = this.lookedAt = Date.now();
  }

  /** Asked once for each instant. */
  endsBefore(time: Time): boolean {
    return (--this.instantsLeft < 0 || time > this.nextLook) && this.look(time);
  }

  private look(time: Time): boolean {
    const wall = Date.now();
    this.stride = wall - this.lookedAt > SLICE_MS / 4 ? 1 : Math.min(2 * this.stride, MOST_INSTANTS_UNTIMED);
    this.instantsLeft = this.stride;
    this.nextLook = time + MOST_TIME_UNTIMED;
    this.lookedAt = wall;
    return (this.over = Math.abs(wall - this.began) >= SLICE_MS);
  }
}
