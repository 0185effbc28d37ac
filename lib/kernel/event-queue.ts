import type { Observable } from 'rxjs';
import { checkParent, Scope } from './scope';
import { checkDuration, type Duration, type Time } from './time';

/** Like `sc_event_queue`: every notification is heard, each in a delta cycle of its own. */
export class EventQueue<T = void> extends Scope {
  readonly #heard = this.event<T>('heard');
  /** The next one last. */
  #pending: { readonly time: Time; readonly value: T }[] = [];

  constructor(parent: Scope, name: string) {
    super(checkParent(parent, 'An event queue'), name);
    this.on(this.event$, () => {
      this.#pending.pop();
      this.#notifyNext();
    });
  }

  /** Emits the value of each notification when its time comes. */
  get event$(): Observable<T> {
    return this.#heard.event$;
  }

  /** Those of one time are heard in the order of the calls. 0 is the next delta cycle that is free. */
  notifyAfter(delay: Duration, value: T): void {
    const time = this.now() + checkDuration(delay, 'A delay');
    const pending = this.#pending;
    let [place, end] = [0, pending.length];
    while (place < end) {
      const middle = (place + end) >> 1;
      if (pending[middle].time > time) place = middle + 1;
      else end = middle;
    }
    pending.splice(place, 0, { time, value });
    if (place === pending.length - 1) this.#notifyNext();
  }

  /** Takes back all that have not been heard yet. */
  cancel(): void {
    this.#pending = [];
    this.#heard.cancel();
  }

  /** How many notifications are pending. */
  override inspect(): Record<string, unknown> {
    return { pending: this.#pending.length };
  }

  #notifyNext(): void {
    const next = this.#pending.at(-1);
    if (next) this.#heard.notifyAfter(next.time - this.now(), next.value);
  }
}
