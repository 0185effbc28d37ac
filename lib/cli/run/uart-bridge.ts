import {
  Module,
  ms,
  netOf,
  PinwaveError,
  type Frequency,
  type SerialConsole,
  type SerialFormat,
  type Time,
} from 'pinwave';
import { filter, NEVER, of, type Observable } from 'rxjs';
import type { Target } from '../../chip/target';
import { baudFromX0, type Terminal, type TerminalClass } from '../shipped-models';
import { warn, type Write } from '../terminal';
import { InputQueue } from './input-queue';
import type { Link } from './slices';

/** No part of a user's board is likely to have this name. */
export const BRIDGE_NAME = '--uart';
/** The UART counts as set up once its settings have stood for this long. */
const SET_UP_AFTER = ms(10);
const KEYBOARD_POLL = ms(10);
const IDLE_OHMS = 100_000;
const LINE_FEED = 0x0a;
/** A chip that is off must still leave the line idle, or the terminal would hear a byte. */
const LOWEST_VOLTS = 0.1;

interface KnownRates {
  /** Takes the place of the firmware's rate. */
  readonly baud?: number;
  readonly x0?: Frequency;
}

/** A terminal on the chip's console, whose keyboard is standard input. It takes on the chip's levels, rate and format. */
export class UartBridge extends Module implements Link {
  readonly interactive = process.stdin.isTTY === true;
  private readonly hungry = this.event('hungry');
  readonly pause$ = this.hungry.event$;
  private readonly port: SerialConsole;
  private readonly settings$: Observable<unknown>;
  private readonly input: InputQueue;
  private readonly received: number[] = [];
  /** A terminal's format is fixed, so there is one for each format that has been used. */
  private readonly terminals = new Map<string, Terminal>();
  private attached: Terminal | undefined;
  private volts = LOWEST_VOLTS;
  private changedAt: Time = 0;
  private unread = false;
  private wantsInput = false;
  private endsMidLine = false;

  constructor(
    target: Target,
    private readonly Terminal: TerminalClass,
    private readonly write: Write,
    private readonly known: KnownRates,
  ) {
    super(target.chip.root, BRIDGE_NAME);
    const { console, vcc$ } = target.inspection;
    const port = (this.port = console ?? target.lacks('inspection.console', '--uart'));
    this.settings$ = port.settings$ ?? NEVER;
    this.input = new InputQueue(process.stdin);
    this.unplugRivals();
    for (const pin of [port.rx, port.tx])
      this.sim.connect(pin, this.pin(pin.name, { pullUpOhms: IDLE_OHMS }));
    this.on(vcc$ ?? of(port.rx.supply), (volts) => this.followSupply(volts));
    this.on(this.settings$, () => (this.changedAt = this.now()));
    this.on(port.unread$ ?? NEVER, (unread) => (this.unread = unread));
    const listen = () => port.format && this.terminal(port.format);
    this.on(port.transmit$ ?? this.settings$, listen);
    if (!port.transmit$) listen();
    this.spawn(() => this.type());
  }

  /** Time stands still until piped input comes, so how fast it comes makes no difference. */
  async exchange(stop: AbortSignal): Promise<void> {
    this.flush();
    if (!this.wantsInput || stop.aborted) return;
    this.wantsInput = false;
    const refilled = this.input.refill();
    if (this.interactive) return;
    await new Promise((resume) => {
      stop.addEventListener('abort', resume);
      void refilled.then(resume).then(() => stop.removeEventListener('abort', resume));
    });
  }

  close(): void {
    this.flush();
    this.input.close();
    // Not on standard output, which holds exactly what the firmware sent.
    if (this.endsMidLine) process.stderr.write('\n');
  }

  private followSupply(volts: number): void {
    this.volts = Math.max(volts, LOWEST_VOLTS);
    this.setSupply(this.volts);
    for (const terminal of this.terminals.values()) terminal.followSupply(this.volts);
  }

  private flush(): void {
    if (this.received.length === 0) return;
    this.endsMidLine = this.received.at(-1) !== LINE_FEED;
    this.write(Uint8Array.from(this.received.splice(0)));
  }

  /** A board's own terminal, known by its pin `tx` and its `send`, holds the line high. It may go on listening. */
  private unplugRivals(): void {
    const { rx } = this.port;
    for (const pin of netOf(rx)) {
      if (pin.name !== 'tx' || !('send' in pin.owner)) continue;
      this.sim.disconnect(pin);
      warn([`${pin.path} is disconnected, because --uart drives ${rx.path}`]);
    }
  }

  private async type(): Promise<void> {
    const { input } = this;
    while (!input.ended) {
      await this.receiverReady();
      this.wantsInput = input.empty;
      if (input.empty) this.hungry.notify();
      // The same wait with and without a refill, so that the borders of the input's chunks do not show.
      await this.wait(input.empty && this.interactive ? KEYBOARD_POLL : 1);
      const { format } = this.port;
      if (input.empty || !format) continue;
      const terminal = this.terminal(format);
      terminal.send([input.take() % 2 ** (format.dataBits ?? 8)]);
      await this.waitFor(terminal.sending.fall$);
    }
  }

  /** As with flow control, a byte waits until the firmware has read the one before. */
  private async receiverReady(): Promise<void> {
    const { port } = this;
    for (;;) {
      const unsettled = this.changedAt + SET_UP_AFTER - this.now();
      if (!port.format) await this.waitFor(this.settings$.pipe(filter(() => port.format !== undefined)));
      else if (unsettled > 0) await this.wait(unsettled);
      else if (!port.unread$ || !this.unread) return;
      else await this.waitFor(port.unread$.pipe(filter((unread) => !unread)));
    }
  }

  private baudOf(format: SerialFormat): number {
    const baud = this.known.baud ?? format.baud ?? baudFromX0(format, this.known.x0);
    if (baud !== undefined) return baud;
    throw new PinwaveError("--uart cannot tell the rate from the UART's clock source: give --baud");
  }

  /** The one for a format, wired to the chip in place of any other. */
  private terminal(given: SerialFormat): Terminal {
    const { dataBits, parity, stopBits } = given;
    const format = { baud: this.baudOf(given), dataBits, parity, stopBits };
    const key = JSON.stringify(format);
    let terminal = this.terminals.get(key);
    if (terminal && terminal === this.attached) return terminal;
    for (const pin of Object.values(this.attached?.pins ?? {})) this.sim.disconnect(pin);
    if (terminal) for (const pin of Object.values(terminal.pins)) this.sim.reconnect(pin);
    else {
      terminal = new this.Terminal(this, `terminal${this.terminals.size + 1}`, format);
      terminal.followSupply(this.volts);
      this.terminals.set(key, terminal);
      this.sim.connect(this.port.rx, terminal.pins.tx);
      this.sim.connect(this.port.tx, terminal.pins.rx);
      this.on(terminal.byte$, (byte) => this.received.push(byte));
    }
    return (this.attached = terminal);
  }
}
