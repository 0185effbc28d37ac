import type { Alarm, Clock, Divider, Scope } from 'pinwave';
import { LCD } from '../../assumptions';

/** The timebase tap that feeds the prescaler. */
export const INPUT_EXPONENT = 6;

/** Which common is selected when. */
export interface Scan {
  /** Ticks at the start of each slot. */
  readonly clock: Clock;
  readonly commons: number;
  /** A count of the clock at which frame A began. */
  readonly origin: number;
}

/** The place in the two frames of an a.c. cycle, at any count of the clock. */
export function positionAt({ commons, origin }: Scan, count: number): { frame: number; slot: number } {
  const length = 2 * commons;
  const position = (((count - origin) % length) + length) % length;
  return { frame: Math.floor(position / commons), slot: position % commons };
}

/** The prescaler and the slot counter. Only a change of setting is an event. */
export class Scanner {
  /** Undefined while the display is stopped. */
  scan: Scan | undefined = undefined;
  private readonly slots: Divider;
  private readonly nextSlot: Alarm;
  private commons = 0;
  private ratio = 1;

  constructor(
    owner: Scope,
    input: Clock,
    private readonly changed: () => void,
  ) {
    this.slots = input.divide('slots', 1);
    this.slots.hold();
    this.nextSlot = this.slots.alarm(owner, () => this.takeSettings());
  }

  /** No commons stop it at once. Anything else applies from the next slot. */
  set(commons: number, rate: number): void {
    const ratio = 2 ** (LCD.shortestSlotExponent + rate - INPUT_EXPONENT);
    if (commons === this.commons && ratio === this.ratio) return;
    const starting = this.commons === 0;
    this.commons = commons;
    this.ratio = ratio;
    if (commons === 0) return this.stop();
    if (starting) this.slots.restart({ ratio, first: 1 });
    this.nextSlot.after(1);
  }

  setClocked(clocked: boolean): void {
    if (clocked && this.commons > 0) this.slots.release();
    else this.slots.hold();
  }

  private stop(): void {
    this.nextSlot.cancel();
    this.slots.hold();
    this.scan = undefined;
  }

  private takeSettings(): void {
    const { slots, commons, ratio, scan } = this;
    let position = 0;
    if (scan) {
      const { frame, slot } = positionAt(scan, slots.count - 1);
      position = frame * commons + Math.min(slot + 1, commons);
    }
    slots.restart({ ratio });
    this.scan = { clock: slots, commons, origin: slots.count - position };
    this.changed();
  }
}
