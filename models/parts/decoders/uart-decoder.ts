import { checkOptions, checkValue, hex, ProtocolDecoder } from 'pinwave';
import type { Bit, DecodedLine, Pin, Time, Transaction } from 'pinwave';
import { formatOf, frameOf, readFrame, timeOfBits, UART_OPTIONS } from '../digital/uart-frame';
import type { UartFormat, UartTerminalOptions } from '../digital/uart-frame';
import { RateDetector } from '../digital/uart-rate';
import { PIN } from '../rules';
import { lacksPullUp, missingPullUp, noLevel, refuseParent } from './lines';

/** One character, from the fall of its start bit to the middle of its first stop bit. */
export interface UartFrame extends Transaction {
  /** The data bits as they were sampled, even in a faulty frame. */
  readonly value: number;
}

const isPrintable = (value: number) => value > 0x20 && value < 0x7f;

/** Listens to one direction of a serial line, which idles high. It takes the options of a `UartTerminal`. */
export class UartDecoder extends ProtocolDecoder<UartFrame> {
  readonly #line: DecodedLine;
  readonly #format: UartFormat;
  readonly #frameLength: number;
  readonly #rate: RateDetector;
  readonly #sampler = this.timer(() => this.#sample());
  #samples: Bit[] = [];
  #frameStart: Time = 0;
  /** The middle of the last stop bit of the frame before. */
  #earliestStart: Time = 0;
  #cutStopBitsShort = false;
  #levelFault: string | undefined;

  constructor(pin: Pin, options: UartTerminalOptions) {
    refuseParent('UartDecoder', pin);
    const format = formatOf(checkOptions('UartDecoder', options, UART_OPTIONS));
    super('UART', checkValue('UartDecoder', 'its first argument', pin, PIN));
    this.#line = this.line(pin);
    this.#format = format;
    this.#frameLength = frameOf(0, format).length;
    this.#rate = new RateDetector(this.sim, format.baud, (seen) =>
      this.flag('timing', `the pulses fit ${seen} baud, not ${Number(format.baud.toPrecision(6))}`),
    );
  }

  /** Watches the line for the start bit of a frame. */
  protected decode(): void {
    const line = this.#line;
    if (lacksPullUp(line)) this.flag('level', missingPullUp(line));
    if (line.edge === undefined) return;
    const startsFrame = line.edge === 0 && !this.#sampler.pending;
    this.#rate.edge(line.edge, startsFrame);
    if (!startsFrame) return;
    this.#frameStart = this.sim.now();
    this.#cutStopBitsShort = this.#frameStart < this.#earliestStart;
    this.#samples = [];
    this.#levelFault = undefined;
    this.#sampler.at(this.#timeOf(0.5));
  }

  #timeOf(bits: number): Time {
    return this.#frameStart + timeOfBits(bits, this.#format);
  }

  #sample(): void {
    const line = this.#line;
    if (line.level === 'x') this.#levelFault ??= noLevel(line);
    const count = this.#samples.push(line.bit ?? 0);
    if (this.#samples[0] === 1) {
      this.flag('framing', 'a start bit is over before its middle');
      this.annotate(this.#frameStart, 'glitch');
    } else if (count < this.#frameLength) this.#sampler.at(this.#timeOf(count + 0.5));
    else this.#accept();
  }

  #accept(): void {
    const { dataBits, parity, stopBits } = this.#format;
    const { value, stopBitLow, wrongParity } = readFrame(this.#samples, this.#format);
    this.begin(this.#frameStart, { value });
    if (this.#cutStopBitsShort)
      this.flag('framing', `a frame begins within the ${stopBits} stop bits of the one before`);
    if (this.#levelFault) this.flag('level', this.#levelFault);
    if (wrongParity) this.flag('checksum', `the parity is not ${parity}`);
    if (stopBitLow) {
      this.flag(
        'framing',
        this.#samples.includes(1) ? 'the stop bit is low' : 'the whole frame is low, as in a break',
      );
    }
    const digits = hex(value, Math.ceil(dataBits / 4));
    this.annotate(this.#frameStart, isPrintable(value) ? `${digits} ${String.fromCharCode(value)}` : digits);
    this.#earliestStart = this.#timeOf(this.#frameLength + stopBits - 1.5);
    this.finish();
    if (stopBitLow || wrongParity) this.#rate.suspect();
  }
}
