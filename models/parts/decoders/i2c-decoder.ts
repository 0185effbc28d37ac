import type { Draft } from 'immer';
import { checkOptions, checkValue, hex, kHz, option, ProtocolDecoder } from 'pinwave';
import type { Bit, DecodedLine, Frequency, OptionRules, Pin, Time, Transaction } from 'pinwave';
import { PIN } from '../rules';
import { inHex, TimingChecks } from '../serial/bus-checks';
import { I2C_FREQUENCY, i2cLimits, I2cTiming } from '../serial/i2c-timing';
import { lacksPullUp, missingPullUp, noLevel, refuseParent } from './lines';

/** The timing limits that an `I2cDecoder` checks. */
export interface I2cDecoderOptions {
  /** Chooses the timing limits of the bus: those of 100 kHz, 400 kHz or 1 MHz, in hertz; 400 kHz by default. */
  readonly maxFrequency?: Frequency;
}

/** An I2C transfer, from a START to the next STOP or repeated START. */
export interface I2cTransaction extends Transaction {
  /** Seven bits, without the read bit. Like `direction`, it is undefined until the first byte is complete. */
  readonly address: number | undefined;
  /** What the read bit of the first byte asks for. */
  readonly direction: 'read' | 'write' | undefined;
  /** Whether the address was acknowledged. */
  readonly acknowledged: boolean;
  /** The bytes after the address. */
  readonly bytes: readonly number[];
  /** Whether each of `bytes` was acknowledged. */
  readonly acks: readonly boolean[];
  /** The condition that ended it, or undefined while it is in progress. */
  readonly ending: 'stop' | 'restart' | undefined;
}

type Details = Draft<Omit<I2cTransaction, keyof Transaction>>;

const PINS = option.object({ SDA: option.required(PIN), SCL: option.required(PIN) });
const OPTIONS: OptionRules<I2cDecoderOptions> = { maxFrequency: I2C_FREQUENCY };
/** A controller may free a stuck bus with nine pulses, and needs another for the STOP. */
const BUS_CLEAR_PULSES = 10;

/** Decodes an I2C bus, and checks it against the timing limits of the standard. */
export class I2cDecoder extends ProtocolDecoder<I2cTransaction> {
  readonly #sda: DecodedLine;
  readonly #scl: DecodedLine;
  readonly #timing: I2cTiming;
  #transaction: Details | undefined;
  /** A START is drawn once the clock has fallen. */
  #undrawnStart: { readonly time: Time; readonly text: string } | undefined;
  #bits: Bit[] = [];
  #byteStart: Time = 0;
  #lastRise: Time = 0;
  #idlePulses = 0;

  constructor(pins: { readonly SDA: Pin; readonly SCL: Pin }, options?: I2cDecoderOptions) {
    refuseParent('I2cDecoder', pins);
    const { maxFrequency = kHz(400) } = checkOptions('I2cDecoder', options, OPTIONS);
    // A part's `pins` may be given whole.
    const { SDA, SCL } = checkValue('I2cDecoder', 'pins', { SDA: pins?.SDA, SCL: pins?.SCL }, PINS);
    super('I2C', SDA);
    this.#sda = this.line(SDA);
    this.#scl = this.line(SCL);
    const checks = new TimingChecks(this.sim, (fault, limit) => this.flag('timing', fault, limit));
    this.#timing = new I2cTiming(this.sim, i2cLimits(maxFrequency), checks);
  }

  /** Follows SDA and SCL through conditions, bytes and acknowledges. */
  protected decode(): void {
    const [sda, scl] = [this.#sda, this.#scl];
    for (const line of [sda, scl]) if (lacksPullUp(line)) this.flag('level', missingPullUp(line));
    if (sda.edge !== undefined) {
      // Together with an edge of the clock it is data: the hold time may be 0, and the setup time is checked.
      if (scl.level !== 1 || scl.edge !== undefined) this.#timing.dataChanges();
      else if (sda.edge === 0) this.#start();
      else this.#stop();
    }
    if (scl.edge !== undefined) this.#clockEdge(scl.edge);
  }

  #start(): void {
    const repeated = this.#transaction !== undefined;
    if (this.#transaction) this.#close(this.#transaction, 'restart');
    const time = this.sim.now();
    this.#transaction = this.begin<Details>(time, {
      address: undefined,
      direction: undefined,
      acknowledged: false,
      bytes: [],
      acks: [],
      ending: undefined,
    });
    this.#timing.start(repeated);
    this.#undrawnStart = { time, text: repeated ? 'Sr' : 'S' };
  }

  #stop(): void {
    this.#idlePulses = 0;
    if (!this.#transaction) return;
    this.#timing.stop();
    this.#close(this.#transaction, 'stop');
    this.annotate(this.#undrawnStart?.time ?? this.#lastRise, this.#undrawnStart ? 'S P' : 'P');
    this.#transaction = this.#undrawnStart = undefined;
    this.finish();
  }

  #close(transaction: Details, ending: 'stop' | 'restart'): void {
    const { address, direction, acknowledged, acks } = transaction;
    const condition = ending === 'stop' ? 'STOP' : 'START';
    // The last rise belongs to the condition.
    const strayBits = this.#bits.length - 1;
    transaction.ending = ending;
    this.#bits = [];
    this.#idlePulses = 0;
    if (address === undefined) {
      const hint = ending === 'stop' ? ': are SDA and SCL swapped?' : '';
      this.flag('framing', `a ${condition} comes before the address is complete${hint}`);
    } else if (strayBits > 0) {
      this.flag('framing', `a ${condition} comes after ${strayBits} of a byte's 9 clock pulses`);
    } else if (direction === 'read' && acknowledged && acks.at(-1)) {
      this.flag('framing', 'the last byte of a read is acknowledged, and must not be');
    }
  }

  #clockEdge(level: Bit): void {
    if (!this.#transaction) {
      this.#idlePulses += level;
      if (this.#idlePulses > BUS_CLEAR_PULSES) this.flag('framing', 'SCL pulses without a START');
      return;
    }
    this.#timing.clockEdge(level);
    if (this.#undrawnStart) this.annotate(this.#undrawnStart.time, this.#undrawnStart.text);
    this.#undrawnStart = undefined;
    if (level === 0) return;
    this.#lastRise = this.sim.now();
    if (this.#sda.level === 'x') this.flag('level', noLevel(this.#sda));
    if (this.#bits.length === 0) this.#byteStart = this.#lastRise;
    if (this.#bits.push(this.#sda.bit ?? 0) === 9) this.#takeByte(this.#transaction);
  }

  #takeByte(transaction: Details): void {
    const ack = this.#bits.pop() === 0;
    const byte = this.#bits.splice(0).reduce<number>((sum, bit) => 2 * sum + bit, 0);
    const answer = ack ? 'ACK' : 'NACK';
    if (transaction.address === undefined) {
      transaction.address = byte >> 1;
      transaction.direction = byte & 1 ? 'read' : 'write';
      transaction.acknowledged = ack;
      return this.annotate(this.#byteStart, `${hex(byte >> 1, 2)} ${transaction.direction} ${answer}`);
    }
    if (!transaction.acknowledged) {
      this.flag(
        'framing',
        `a byte follows the address ${inHex(transaction.address)}, which nobody acknowledged`,
      );
    } else if (transaction.acks.at(-1) === false) {
      this.flag('framing', 'a byte follows one that was not acknowledged');
    }
    transaction.bytes.push(byte);
    transaction.acks.push(ack);
    this.annotate(this.#byteStart, `${hex(byte, 2)} ${answer}`);
  }
}
