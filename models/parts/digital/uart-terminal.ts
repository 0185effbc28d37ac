import { map, type Observable } from 'rxjs';
import {
  checkOptions,
  checkValue,
  declareDiagnostic,
  Module,
  option,
  PinwaveError,
  Power,
  type Bit,
  type PartSummary,
  type PartView,
  type ReadonlySignal,
  type Scope,
  type Time,
} from 'pinwave';
import { dumpReceived } from './dumps';
import { formatOf, frameOf, readFrame, timeOfBits, UART_OPTIONS } from './uart-frame';
import type { UartFormat, UartTerminalOptions } from './uart-frame';
import { RateDetector } from './uart-rate';

const UART_FRAMING = declareDiagnostic({
  code: 'uart-framing',
  source: 'Parts',
  cause:
    'A UART terminal receives a low stop bit, or pulses that fit a different baud rate, which the message names',
  effect: 'Each byte is delivered as it was sampled',
});
const UART_PARITY = declareDiagnostic({
  code: 'uart-parity',
  source: 'Parts',
  cause: 'A UART terminal receives a wrong parity bit',
  effect: 'The byte is delivered anyway',
});

const DATA = option.rule(
  'text or a list of bytes',
  (data) => typeof data === 'string' || Symbol.iterator in Object(data),
);

/** How many of the latest bytes, and characters, the terminal remembers. */
const HISTORY = 65_536;
/** How many of the latest characters a missed wait quotes. */
const QUOTED = 60;

/** The far end of a serial line, with a baud rate of its own. */
export class UartTerminal extends Module {
  readonly #power = new Power(this);
  /** `rx` is the terminal's input, with a 100 kΩ pull-up, and `tx` its output. The supply pins are optional. */
  readonly pins = this.#power.addPins({
    rx: this.pin('rx', { pullUpOhms: 100_000, optional: true }),
    tx: this.pin('tx', { optional: true }),
  });
  readonly #sending = this.signal('sending', false);
  /** True from `send` until the last stop bit is over. */
  readonly sending: ReadonlySignal<boolean> = this.#sending;
  readonly #framingErrors = this.signal('framingErrors', 0);
  /** The number of frames whose stop bit was low. */
  readonly framingErrors: ReadonlySignal<number> = this.#framingErrors;
  readonly #parityErrors = this.signal('parityErrors', 0);
  /** The number of frames whose parity bit was wrong. */
  readonly parityErrors: ReadonlySignal<number> = this.#parityErrors;

  readonly #format: UartFormat;
  readonly #frameLength: number;
  readonly #received = this.event<number>('byte');
  readonly #textGrew = this.event('text');
  readonly #decoder = new TextDecoder();
  #bytes: number[] = [];
  #text = '';

  readonly #sampler = this.timer(() => this.#sample());
  readonly #rate: RateDetector;
  #samples: Bit[] = [];
  #frameStart: Time = 0;

  readonly #shifter = this.timer(() => this.#shift());
  /** Bytes to send: `#next` in reverse order, then `#queued`. */
  #next: number[] = [];
  #queued: number[] = [];
  #bitsLeft: Bit[] = [];
  /** Frames that follow each other are timed from the first, so that rounding does not add up. */
  #burstStart: Time;
  #burstBits = 0;

  constructor(parent: Scope, name: string, options: UartTerminalOptions) {
    super(parent, name);
    this.#format = formatOf(checkOptions(this, options, UART_OPTIONS, UartTerminal));
    const { baud } = this.#format;
    this.#rate = new RateDetector(this, baud, (seen) =>
      this.report(
        UART_FRAMING,
        `${this.path} is set to ${Number(baud.toPrecision(6))} baud, but the sender's pulses fit ${seen} baud`,
      ),
    );
    this.#frameLength = frameOf(0, this.#format).length;
    // A receiver must see the line idle before it can see a start bit.
    this.#burstStart = this.now() + this.#timeOf(1);
    this.pins.tx.write(1);
    this.on(this.#power.powered$, () => this.#sampler.cancel());
    this.on(this.pins.rx.edge$, (level) => {
      const startsFrame = level === 0 && !this.#sampler.pending;
      this.#rate.edge(level, startsFrame);
      if (!startsFrame) return;
      this.#frameStart = this.now();
      this.#samples = [];
      this.#sampler.after(this.#timeOf(0.5));
    });
  }

  /** Each byte as it was sampled, even a faulty one, in the middle of its first stop bit. */
  get byte$(): Observable<number> {
    return this.#received.event$;
  }

  /** The whole of `text`, after each byte. */
  get text$(): Observable<string> {
    return this.#textGrew.event$.pipe(map(() => this.text));
  }

  /** The latest 65,536 bytes that were received. */
  get bytes(): number[] {
    return this.#bytes.slice(-HISTORY);
  }

  /** What was received, read as UTF-8. */
  get text(): string {
    return this.#text.slice(-HISTORY);
  }

  /** Forgets what was received. */
  clear(): void {
    this.#bytes = [];
    this.#text = '';
    this.#decoder.decode();
  }

  /** Queues text, as UTF-8, or bytes. Frames follow each other without a gap. */
  send(data: string | Iterable<number>): void {
    checkValue(this, 'what it sends', data, DATA);
    const bytes = [...(typeof data === 'string' ? new TextEncoder().encode(data) : data)];
    const { dataBits } = this.#format;
    for (const byte of bytes) {
      if (Number.isInteger(byte) && byte >= 0 && byte < 2 ** dataBits) continue;
      throw new PinwaveError(`${this.path} cannot send ${byte} in ${dataBits} data bits`);
    }
    for (const byte of bytes) this.#queued.push(byte);
    if (this.#shifter.pending || bytes.length === 0) return;
    this.#sending.write(true);
    this.#burstStart = Math.max(this.#burstStart, this.now());
    this.#burstBits = 0;
    this.#shifter.at(this.#burstStart);
  }

  /** @internal */
  view(): PartView {
    const { baud, dataBits, parity, stopBits } = this.#format;
    const format = `${Number(baud.toPrecision(6))} ${dataBits}${parity[0].toUpperCase()}${stopBits}`;
    const errors = this.framingErrors.value + this.parityErrors.value;
    return {
      readings: errors > 0 ? [format, `errors: ${errors}`] : [format],
      text: this.text,
      controls: [{ kind: 'line', label: 'Type a line to send', send: 'send' }],
    };
  }

  /** @internal */
  summary(): PartSummary | undefined {
    const { text, bytes } = this;
    return bytes.length > 0 ? { title: 'received', lines: dumpReceived(text, bytes) } : undefined;
  }

  /** Gives snapshots the text that it has received. */
  override inspect(): Record<string, unknown> {
    return { text: this.text };
  }

  /** Tells a timeout's message what it received last. */
  override whereabouts(): string {
    const latest = JSON.stringify(this.#text.slice(-QUOTED)).replace(/\p{Cc}/gu, '?');
    return `has received ${this.#text.length > QUOTED ? '…' : ''}${latest}`;
  }

  #timeOf(bits: number): number {
    return timeOfBits(bits, this.#format);
  }

  #shift(): void {
    if (this.#bitsLeft.length === 0) {
      if (this.#next.length === 0) this.#next = this.#queued.splice(0).reverse();
      const byte = this.#next.pop();
      if (byte === undefined) return this.#sending.write(false);
      this.#bitsLeft = frameOf(byte, this.#format).reverse();
    }
    this.pins.tx.write(this.#bitsLeft.pop() as Bit);
    this.#burstBits += this.#bitsLeft.length === 0 ? this.#format.stopBits : 1;
    this.#shifter.at(this.#burstStart + this.#timeOf(this.#burstBits));
  }

  #sample(): void {
    const count = this.#samples.push(this.pins.rx.read());
    const wasNoise = this.#samples[0] === 1;
    if (wasNoise) return;
    if (count < this.#frameLength) this.#sampler.at(this.#frameStart + this.#timeOf(count + 0.5));
    else this.#accept(this.#samples);
  }

  #accept(frame: readonly Bit[]): void {
    const { baud, parity } = this.#format;
    const { value: byte, stopBitLow, wrongParity } = readFrame(frame, this.#format);
    if (stopBitLow) {
      this.#framingErrors.write(this.framingErrors.value + 1);
      this.report(UART_FRAMING, `${this.path} found a stop bit low: does the sender use ${baud} baud?`);
      this.#rate.suspect();
    }
    if (wrongParity) {
      this.#parityErrors.write(this.parityErrors.value + 1);
      this.report(UART_PARITY, `${this.path} received a byte whose parity is not ${parity}`);
      this.#rate.suspect();
    }
    this.#text += this.#decoder.decode(Uint8Array.of(byte), { stream: true });
    if (this.#bytes.push(byte) >= 2 * HISTORY) [this.#bytes, this.#text] = [this.bytes, this.text];
    this.#received.notify(byte);
    this.#textGrew.notify();
  }
}
