import { map, pairwise, type Observable, type Subscription } from 'rxjs';
import { checkOptions, checkValue, kHz, option } from 'pinwave';
import type { Bit, Duration, Frequency, OptionRules, Pin, Power, Scope, Timer } from 'pinwave';
import { BUS_PROTOCOL, expectPullUp, inHex, pinsNamed, POWER, TimingChecks } from './bus-checks';
import { I2C_FREQUENCY, i2cLimits, I2cTiming, type I2cLimits } from './i2c-timing';

/** A part's address, and what it does with the bytes of a transfer. */
export interface I2cTargetOptions {
  /** The bus address in seven bits, without the read bit, or a function that tests each address on the bus. */
  readonly address: number | ((address: number) => boolean);
  /** Chooses the timing limits of the bus: those of 100 kHz, 400 kHz or 1 MHz, in hertz; 400 kHz by default. */
  readonly maxFrequency?: Frequency;
  /** The part's supply, whose loss ends a transfer. */
  readonly power?: Power;
  /** Called when the part is addressed. Returning `false` leaves the address unacknowledged, as a busy part does. */
  readonly start?: (direction: 'read' | 'write', address: number) => unknown;
  /** Takes each byte of a write, of which the first has the `index` 0. Returning `false` leaves it unacknowledged. */
  readonly write?: (byte: number, index: number) => unknown;
  /** Gives each byte of a read. Without it, the part does not acknowledge a read. */
  readonly read?: (index: number) => number;
  /**
   * Called at the end of a transfer that the part took. `broken` is a START or a STOP in mid-byte, or a loss of
   * power.
   */
  readonly end?: (ending: 'stop' | 'restart' | 'broken') => void;
}

/** The standard's low in fast mode is 1.3 µs. Atmel's lets a square 400 kHz pass, which many controllers make. */
const FAST_MODE_LOW = 1200;

export const I2C_PIN = { openDrain: true, thresholds: { low: 0.3, high: 0.7, hysteresis: true } };
export const I2C_ADDRESS = {
  ...option.whole({ min: 0, max: 0x7f }),
  expected: 'seven bits, without the read bit (0x50 for a part that is written at 0xa0)',
};

const OPTIONS: OptionRules<I2cTargetOptions> = {
  address: option.required(option.either(I2C_ADDRESS, option.callback)),
  maxFrequency: I2C_FREQUENCY,
  power: POWER,
  start: option.callback,
  write: option.callback,
  read: option.callback,
  end: option.callback,
};
const BYTE = option.whole({ min: 0, max: 0xff });
const ACK = 0;
const isReserved = (address: number) => address < 0x08 || address > 0x77;

/** Yields what it puts on SDA for a clock pulse, or waits out a stretch. It is given the bit of that pulse. */
type Exchange<Result = void> = Generator<Bit | 'stretch', Result, Bit>;

/** While the target holds a line low, only the line's resistance shows what the controller does with it. */
const otherDrivers = (line: Pin): Observable<'pulled' | 'released' | undefined> =>
  line.source$.pipe(
    map(() => (line.output === 0 ? line.resistanceTo() : NaN)),
    pairwise(),
    map(([before, now]) =>
      now > before * 1.0001 ? 'released' : now * 1.0001 < before ? 'pulled' : undefined,
    ),
  );

/** The I2C side of a part: it follows the bus on two of the part's pins, and calls the part for each byte. */
export class I2cTarget {
  readonly #part: Scope;
  readonly #sda: Pin;
  readonly #scl: Pin;
  readonly #options: I2cTargetOptions;
  readonly #limits: I2cLimits;
  readonly #timing: I2cTiming;
  readonly #stretchEnds: Timer;
  readonly #clockReleased: Timer;
  /** From a START to the next condition. */
  #transfer: Exchange | undefined;
  #taken = false;
  /** What is wrong with a START or a STOP at this point. */
  #unfinished: string | undefined;
  #sampled: Bit | undefined;
  #stretch: Duration = 0;
  #stretchWatch: Subscription | undefined;
  #stopWatch: Subscription | undefined;

  constructor(pins: { readonly SDA: Pin; readonly SCL: Pin }, options: I2cTargetOptions) {
    const { SDA, SCL } = checkValue('I2cTarget', 'its first argument', pins, pinsNamed('SDA', 'SCL'));
    this.#sda = SDA;
    this.#scl = SCL;
    const part = (this.#part = SDA.owner);
    const { maxFrequency = kHz(400), power } = (this.#options = checkOptions(part, options, OPTIONS));
    this.#limits = { ...i2cLimits(maxFrequency), ...(maxFrequency === kHz(400) && { low: FAST_MODE_LOW }) };
    this.#timing = new I2cTiming(part, this.#limits, new TimingChecks(part));
    this.#stretchEnds = part.timer(() => this.#endStretch());
    this.#clockReleased = part.timer(() => this.#releaseClock());
    part.on(SDA.edge$, (level) => this.#dataEdge(level));
    part.on(SCL.edge$, (level) => this.#transfer && (level === 1 ? this.#rise() : this.#fall()));
    if (power) part.on(power.powered$, () => this.#leave('broken'));
    for (const line of [SDA, SCL]) expectPullUp(line, () => power?.powered !== false);
  }

  /**
   * Holds SCL low for this long after the next acknowledge. Called in `start` or `write`, it puts off the next `read`
   * as well; called in `read`, it holds back that byte.
   */
  stretch(duration: Duration): void {
    this.#stretch = checkValue(this.#part, 'a stretch', duration, option.duration);
  }

  #dataEdge(level: Bit): void {
    if (this.#scl.level !== 1) return this.#timing.dataChanges();
    const name = level === 0 ? 'START' : 'STOP';
    if (level === 0) this.#timing.start(this.#transfer !== undefined);
    else if (this.#transfer) this.#timing.stop();
    const fault = this.#taken ? this.#unfinished : undefined;
    if (fault) this.#reportFault(`a ${name} comes ${fault}`);
    this.#leave(fault ? 'broken' : level === 0 ? 'restart' : 'stop');
    if (level === 1) return;
    this.#transfer = this.#serve();
    this.#transfer.next();
  }

  #rise(): void {
    this.#timing.clockEdge(1);
    this.#sampled = this.#sda.bit;
  }

  #fall(): void {
    this.#timing.clockEdge(0);
    if (this.#sampled === undefined) return;
    this.#stopWatch?.unsubscribe();
    this.#advance(this.#sampled);
  }

  #advance(bit: Bit): void {
    const output = this.#transfer?.next(bit).value;
    this.#sda.write(output === 0 ? 0 : 'z');
    if (output === 'stretch') this.#beginStretch();
  }

  #beginStretch(): void {
    this.#scl.write(0);
    this.#stretchEnds.after(this.#stretch);
    this.#stretch = 0;
    let released = false;
    this.#stretchWatch ??= this.#part.on(otherDrivers(this.#scl), (move) => {
      released ||= move === 'released';
      if (!released || move !== 'pulled') return;
      this.#reportFault(
        'the controller goes on while the clock is stretched; it must wait until SCL is high',
      );
    });
  }

  #endStretch(): void {
    this.#advance(1);
    if (!this.#stretchEnds.pending) this.#clockReleased.after(this.#limits.high);
  }

  #releaseClock(): void {
    this.#stretchWatch?.unsubscribe();
    this.#stretchWatch = undefined;
    this.#scl.write('z');
  }

  #leave(ending: 'stop' | 'restart' | 'broken'): void {
    const taken = this.#taken;
    this.#transfer = this.#unfinished = this.#sampled = undefined;
    this.#taken = false;
    this.#stretch = 0;
    this.#stretchEnds.cancel();
    this.#stopWatch?.unsubscribe();
    this.#releaseClock();
    this.#sda.write('z');
    if (taken) this.#options.end?.(ending);
  }

  #reportFault(fault: string): void {
    this.#part.report(BUS_PROTOCOL, `${this.#part.path}: ${fault}`);
  }

  *#serve(): Exchange {
    const { address: own, start, read } = this.#options;
    const header = yield* this.#receive();
    const [address, reads] = [header >> 1, (header & 1) === 1];
    const called = typeof own === 'number' ? address === own : own(address);
    this.#taken =
      called && (!reads || read !== undefined) && start?.(reads ? 'read' : 'write', address) !== false;
    if (this.#taken) {
      yield ACK;
      return yield* reads ? this.#sendBytes() : this.#receiveBytes();
    }
    if ((yield 1) === ACK || isReserved(address)) return;
    yield* this.#receive();
    const hint = header === own ? `; the address ${inHex(own)} goes in the upper seven bits of the byte` : '';
    this.#reportFault(
      `the controller goes on, though nobody has acknowledged the address ${inHex(address)}${hint}`,
    );
  }

  *#receiveBytes(): Exchange {
    for (let index = 0; ; index++) {
      if (this.#stretch > 0) yield 'stretch';
      const byte = yield* this.#receive();
      if (this.#options.write?.(byte, index) === false) return;
      yield ACK;
    }
  }

  *#sendBytes(): Exchange {
    for (let index = 0; ; index++) {
      if (this.#stretch > 0) yield 'stretch';
      const byte = checkValue(this.#part, 'what read gives', this.#options.read?.(index) as number, BYTE);
      if (this.#stretch > 0) yield 'stretch';
      if (index > 0) this.#expectMore(byte);
      for (let bit = 7; bit >= 0; bit--) {
        yield ((byte >> bit) & 1) as Bit;
        this.#unfinished = 'in the middle of a byte';
      }
      const answer = yield 1;
      this.#unfinished = undefined;
      if (answer !== ACK) return;
    }
  }

  /** The controller has asked for another byte. If that begins with a 0, a STOP does not even show on SDA. */
  #expectMore(byte: number): void {
    const fault = (this.#unfinished =
      'after an acknowledge; the last byte of a read must be left unacknowledged');
    if (byte & 0x80) return;
    this.#stopWatch = this.#part.on(otherDrivers(this.#sda), (move) => {
      if (move === 'released' && this.#scl.level === 1)
        this.#reportFault(`it holds SDA low against a STOP ${fault}`);
    });
  }

  *#receive(): Exchange<number> {
    let byte = 0;
    for (let count = 0; count < 8; count++) {
      byte = (byte << 1) | (yield 1);
      this.#unfinished = 'in the middle of a byte';
    }
    this.#unfinished = undefined;
    return byte;
  }
}
