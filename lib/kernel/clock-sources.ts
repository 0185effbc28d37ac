import type { Observable } from 'rxjs';
import { Clock } from './clock';
import { PinwaveError } from './errors';
import type { Scope } from './scope';
import type { Frequency } from './time';

/** Both edges of a period need a nanosecond of their own. */
const HIGHEST_FREQUENCY = 500e6;

/** Runs from the moment it is made, with its first tick one period later. Gate it with a divider. */
export class Oscillator extends Clock {
  constructor(owner: Scope, name: string, frequency: Frequency) {
    super(owner, name);
    if (!(frequency > 0 && frequency <= HIGHEST_FREQUENCY)) {
      throw new PinwaveError(
        `${owner.pathOf(name)} needs a frequency above 0 and up to 500 MHz, not ${frequency}`,
      );
    }
    this.retime(0, { origin: owner.now(), period: 1e9 / frequency, offset: 0, scale: 1 });
  }
}

/** Ticks whenever a stream emits, such as the rises of a pin. Nobody can know its ticks in advance. */
export class EdgeClock extends Clock {
  constructor(owner: Scope, name: string, edge$: Observable<unknown>) {
    super(owner, name);
    owner.on(edge$, () => this.retime(this.base + 1, undefined));
  }

  override get fall$(): Observable<void> {
    throw new PinwaveError(`${this.owner.pathOf(this.name)} counts outside edges, and knows of no falls`);
  }
}
