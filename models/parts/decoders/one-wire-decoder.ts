import type { Draft } from 'immer';
import { Subject, type Observable } from 'rxjs';
import { checkValue, hex, ProtocolDecoder } from 'pinwave';
import type { DecodedLine, Duration, Pin, Time, Transaction } from 'pinwave';
import { PIN } from '../rules';
import { inHex, LONG_AGO, TimingChecks } from '../serial/bus-checks';
import { withCrc } from '../serial/one-wire-target';
import { ONE, PRESENCE, RECOVERY, RESET, RISE, SLOT } from '../serial/one-wire-timing';
import { lacksPullUp, missingPullUp, refuseParent } from './lines';

/** What passes on a 1-Wire bus from one reset pulse to the next. */
export interface OneWireTransaction extends Transaction {
  /** Whether a part answered the reset. */
  readonly presence: boolean;
  /** The ROM command, and all that follows it. The line does not tell who sent a byte. */
  readonly bytes: readonly number[];
  /** The slots after the last whole byte, as when a controller polls a conversion. */
  readonly strayBits: number;
}

type Details = Draft<Omit<OneWireTransaction, keyof Transaction>>;

/** Read ROM and Match ROM, which are followed by seven bytes and their CRC. */
const COMMANDS_WITH_ROM = [0x33, 0x55];

/** Listens to a 1-Wire bus at standard speed. */
export class OneWireDecoder extends ProtocolDecoder<OneWireTransaction> {
  readonly #line: DecodedLine;
  readonly #checks = new TimingChecks(this.sim, (fault, limit) => this.flag('timing', fault, limit));
  readonly #bytes = new Subject<number>();
  readonly #last = { fall: LONG_AGO, rise: LONG_AGO, reset: LONG_AGO, slot: LONG_AGO };
  #transaction: Details | undefined;
  #byte = 0;
  #byteStart: Time = 0;
  #slotsWithoutReset = 0;

  constructor(pin: Pin) {
    refuseParent('OneWireDecoder', pin);
    super('1-Wire', checkValue('OneWireDecoder', 'its first argument', pin, PIN));
    this.#line = this.line(pin);
  }

  /** Each byte at the end of its last low. Only the next reset ends a transaction, so this is what to wait for. */
  get byte$(): Observable<number> {
    return this.#bytes.asObservable();
  }

  /** Follows the line through resets, presence pulses and time slots. */
  protected decode(): void {
    const [line, last, now] = [this.#line, this.#last, this.sim.now()];
    if (lacksPullUp(line)) this.flag('level', missingPullUp(line));
    if (line.edge === 0) last.fall = now;
    if (line.edge !== 1 || last.fall === LONG_AGO) return;
    this.#pulse(now - last.fall);
    last.rise = now;
  }

  #pulse(low: Duration): void {
    const { fall, rise, reset } = this.#last;
    const transaction = this.#transaction;
    if (low >= RESET) return this.#reset();
    if (transaction && rise === reset && fall - reset <= PRESENCE.latest + RISE) {
      return this.#presence(transaction, low);
    }
    if (low > SLOT.longest + RISE) {
      this.#checks.fail('up to 120 µs for a 0, or at least 480 µs for a reset', low, 'a low pulse');
      return this.annotate(fall, 'long low');
    }
    if (transaction) this.#slot(transaction, low);
    else if (++this.#slotsWithoutReset === 8) this.flag('framing', 'a command comes before any reset pulse');
  }

  #reset(): void {
    const last = this.#last;
    const { bytes, strayBits = 0 } = this.#transaction ?? {};
    if (strayBits > 0 && bytes?.length === 0) {
      this.flag('framing', `a reset comes after ${strayBits} of a ROM command's 8 bits`);
    }
    this.#transaction = this.begin<Details>(last.fall, { presence: false, bytes: [], strayBits: 0 });
    if (last.fall - last.reset < RESET - RISE) {
      this.#checks.fail('at least 480 µs', last.fall - last.reset, 'the pause after a reset');
    }
    last.reset = this.sim.now();
    this.annotate(last.fall, 'reset');
  }

  #presence(transaction: Details, low: Duration): void {
    const { fall, reset } = this.#last;
    transaction.presence = low > ONE.longest;
    if (fall - reset < PRESENCE.earliest - RISE) {
      this.#checks.fail('from 15 to 60 µs', fall - reset, 'the wait for a presence pulse');
    }
    if (low < PRESENCE.shortest || low > PRESENCE.longest + RISE) {
      this.#checks.fail('from 60 to 240 µs', low, 'a presence pulse');
    }
    this.annotate(fall, 'presence');
  }

  #slot(transaction: Details, low: Duration): void {
    this.#checkSlot(low, transaction.bytes.length === 0);
    this.#last.slot = this.#last.fall;
    if (transaction.strayBits === 0) [this.#byte, this.#byteStart] = [0, this.#last.fall];
    if (low <= ONE.longest) this.#byte |= 1 << transaction.strayBits;
    if (++transaction.strayBits < 8) return;
    transaction.strayBits = 0;
    transaction.bytes.push(this.#byte);
    this.#checkRom(transaction.bytes);
    this.annotate(this.#byteStart, hex(this.#byte, 2));
    this.#bytes.next(this.#byte);
  }

  /** A part's 0 may end between 15 and 60 µs, so that is a fault only where the controller is known to write. */
  #checkSlot(low: Duration, isWritten: boolean): void {
    const [checks, { fall, rise, reset, slot }] = [this.#checks, this.#last];
    if (fall - reset < RESET - RISE) checks.fail('at least 480 µs', fall - reset, 'the pause after a reset');
    if (fall - slot < SLOT.shortest) checks.fail('at least 60 µs', fall - slot, 'a time slot');
    if (fall - rise < RECOVERY) checks.fail('at least 1 µs', fall - rise, 'the recovery between two slots');
    checks.atLeast(ONE.shortest, fall, 'the low that begins a slot');
    if (isWritten && low > ONE.longest && low < SLOT.shortest) {
      checks.fail('up to 15 µs for a 1, or at least 60 µs for a 0', low, 'the low of a write slot');
    }
  }

  #checkRom(bytes: readonly number[]): void {
    if (bytes.length !== 9 || !COMMANDS_WITH_ROM.includes(bytes[0])) return;
    const crc = withCrc(bytes.slice(1, 8))[7];
    if (crc !== bytes[8])
      this.flag('checksum', `the ROM code's CRC is ${inHex(bytes[8])}, and must be ${inHex(crc)}`);
  }
}
