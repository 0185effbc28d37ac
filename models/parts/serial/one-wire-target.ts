import { us, type Bit, type Duration, type Pin, type Timer } from 'pinwave';
import { expectPullUp, LONG_AGO, TimingChecks } from './bus-checks';
import { ONE, PRESENCE, RECOVERY, RESET, RISE, SLOT } from './one-wire-timing';

/**
 * What a target does in the next time slot. A function is asked for its bit when the slot begins. While it is
 * `alone`, no other target sends, so that a long low can only be the controller's.
 */
export type Slot = 'listen' | { readonly send: Bit | (() => Bit); readonly alone?: boolean };
/** It yields a slot, and is given the bit that was on the bus. */
export type Slots<Result = void> = Generator<Slot, Result, Bit>;

/** A 0 that is sent ends before a 0 that is written may, which tells the two apart. */
const LONGEST_HOLD = us(50);

interface OneWireOptions {
  /** When the target samples a slot. Its other times are in proportion. */
  readonly sampleTime: Duration;
  /** Runs from each reset on. Once it returns, the target waits for the next. */
  readonly transaction: () => Slots;
  readonly powered: () => boolean;
  /** Asked at each reset. A target that is not present ignores the bus until the next. */
  readonly present: () => boolean;
  readonly reportFault: (fault: string) => void;
}

/** The 1-Wire side of a part, at standard speed: reset, presence and time slots. */
export class OneWireTarget {
  readonly #line: Pin;
  readonly #options: OneWireOptions;
  readonly #checks: TimingChecks;
  readonly #release: Timer;
  readonly #presence: Timer;
  readonly #last = { fall: LONG_AGO, rise: LONG_AGO, reset: LONG_AGO, slot: LONG_AGO };
  #transaction: Slots | undefined;
  #slot: Slot | undefined;
  #slotsWithoutReset = 0;

  constructor(line: Pin, options: OneWireOptions) {
    const part = line.owner;
    this.#line = line;
    this.#options = options;
    this.#checks = new TimingChecks(part);
    this.#release = part.timer(() => line.write('z'));
    this.#presence = part.timer(() => this.#pull(4 * options.sampleTime));
    part.on(line.edge$, (level) => (level === 0 ? this.#fall() : this.#rise()));
    expectPullUp(line, options.powered);
  }

  /** As at power-on. */
  restart(): void {
    this.#transaction = this.#slot = undefined;
    this.#presence.cancel();
    this.#line.write('z');
  }

  #pull(duration: Duration): void {
    this.#line.write(0);
    this.#release.after(duration);
  }

  #fall(): void {
    const last = this.#last;
    last.fall = this.#line.owner.now();
    if (this.#showsPresence) return;
    const slot = this.#slot;
    if (slot === undefined) return;

    this.#checks.atLeast(SLOT.shortest, last.slot, 'a time slot');
    this.#checks.atLeast(RECOVERY, last.rise, 'the recovery between two slots');
    last.slot = last.fall;
    if (slot === 'listen' || (typeof slot.send === 'function' ? slot.send() : slot.send) === 1) return;
    this.#pull(Math.min(this.#options.sampleTime, LONGEST_HOLD));
  }

  /** Whether the last fall may be that of any target's presence pulse. */
  get #showsPresence(): boolean {
    return this.#last.fall - this.#last.reset <= PRESENCE.latest + RISE;
  }

  #rise(): void {
    const last = this.#last;
    const now = (last.rise = this.#line.owner.now());
    if (last.fall === LONG_AGO) return;
    const low = now - last.fall;
    if (low >= RESET) return this.#reset();
    const pause = last.fall - last.reset;
    // No target is quicker than this, so an earlier fall is the controller's.
    if (this.#showsPresence && pause >= PRESENCE.earliest) return;
    if (pause < RESET - RISE) this.#checks.fail('at least 480 µs', pause, 'the pause after a reset');
    if (low > SLOT.longest + RISE) {
      this.#checks.fail('up to 120 µs for a 0, or at least 480 µs for a reset', low, 'a low pulse');
    }
    if (this.#slot !== undefined) {
      this.#checkLow(this.#slot, low);
      this.#slot = this.#transaction?.next(low < this.#options.sampleTime ? 1 : 0).value ?? undefined;
    } else if (!this.#transaction && ++this.#slotsWithoutReset === 8) {
      this.#options.reportFault('a command comes before any reset pulse');
    }
  }

  #checkLow(slot: Slot, low: Duration): void {
    const { fall } = this.#last;
    this.#checks.atLeast(ONE.shortest, fall, 'the low that begins a slot');
    if (low <= ONE.longest || low > SLOT.longest + RISE) return;
    if (slot === 'listen') {
      if (low >= SLOT.shortest) return;
      this.#checks.fail('up to 15 µs for a 1, or at least 60 µs for a 0', low, 'the low of a write slot');
    } else if (low >= SLOT.shortest) {
      this.#options.reportFault(
        'the controller writes while the part sends; each command begins with a reset pulse',
      );
    } else if (slot.alone && slot.send === 1 && low < this.#options.sampleTime)
      this.#checks.fail('up to 15 µs', low, 'the low of a read slot');
  }

  #reset(): void {
    this.#last.reset = this.#line.owner.now();
    this.#last.fall = this.#last.slot = LONG_AGO;
    this.#transaction?.return();
    this.#transaction = this.#options.transaction();
    this.#slot = undefined;
    if (!this.#options.present()) return;
    this.#slot = this.#transaction.next().value ?? undefined;
    this.#presence.after(this.#options.sampleTime);
  }
}

/** The bits of some bytes in the order of the bus, which is the lowest first. */
export const bitsOf = (bytes: readonly number[]): Bit[] =>
  bytes.flatMap((byte) => [0, 1, 2, 3, 4, 5, 6, 7].map((n) => ((byte >> n) & 1) as Bit));

export function* receiveByte(): Slots<number> {
  let byte = 0;
  for (let n = 0; n < 8; n++) byte |= (yield 'listen') << n;
  return byte;
}

/** The bytes, and then their CRC by x⁸ + x⁵ + x⁴ + 1. */
export function withCrc(bytes: readonly number[]): number[] {
  return [...bytes, bitsOf(bytes).reduce<number>((crc, bit) => (crc >> 1) ^ ((crc ^ bit) & 1 ? 0x8c : 0), 0)];
}
