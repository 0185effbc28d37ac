/*
 * The UART: a transmitter and a receiver on one bit clock, synchronous or asynchronous.
 *
 * Pins        SO sends, SI receives, and SCK either brings the clock in or carries the bit clock out.
 * Registers   SMC1, SRC, SSD, SIDR and SODR at one address, SMC2.
 * Inaccuracy  The generator's ratios and most codes are assumed, as are the receiver's sampling points and the framing
 *             of the synchronous mode. A write to SODR sends without a read of SSD. The pins have no delays.
 */
import { checkOptions, EdgeClock, option } from 'pinwave';
import type { Alarm, Clock, OptionRules, ReadonlySignal, Register } from 'pinwave';
import { audit, defer, distinctUntilChanged, map, merge, NEVER, startWith } from 'rxjs';
import type { Observable } from 'rxjs';
import { FORBIDDEN_CODE } from '../../cpu/diagnostics';
import { Block, CHANGED_WHILE_RUNNING, type Host, type InterruptLine } from '../block';
import { originOf } from '../clock-chain';
import { CLOCK, placed, PLACEMENT, SIGNAL, type Placement } from '../placement';
import { linesOf, SERIAL_PINS, type SerialLines, type SerialPads } from '../serial-pins';
import { watchForFastSck } from '../short-pulses';
import { BitClock, type Rate } from './bit-clock';
import { Receiver, type FrameLayout, type IncomingFrame } from './receiver';
import { SIDR, SMC1, SMC2, SODR, SRC, SSD, UART_CLOCKS, UART_FRAME_BITS, UART_PRESCALERS } from './registers';
import { Transmitter } from './transmitter';

/** How a `Uart` is wired. */
export interface UartOptions extends Placement {
  /** FCH as the peripherals get it, which the baud rate generator divides. */
  readonly oscillator: Clock;
  /** The clock for CS = 1: a PWM timer's `wave`. */
  readonly pwm?: Clock;
  /** False while stop mode freezes the peripherals, and edges on SCK are lost. */
  readonly clocked: ReadonlySignal<boolean>;
  /** Pins of its own, or the `uart` side of a `SerialPins`. */
  readonly pins: SerialPads | SerialLines;
}

/** What a terminal must be set to, to talk to a `Uart`. */
export interface UartFormat {
  /** Undefined while the rate depends on edges from outside, on X0 or SCK, or on a timer that is stopped. */
  readonly baud: number | undefined;
  /** FCH divided by this is the rate, also on a chip whose clock comes in on X0. */
  readonly oscillationsPerBit: number | undefined;
  /** 4 to 9, without the parity bit. */
  readonly dataBits: number;
  /** The parity bit that follows the data, if there is one. */
  readonly parity: 'none' | 'even' | 'odd';
  /** How many are sent. The receiver looks at one. */
  readonly stopBits: 1 | 2;
  /** True after a reset. A terminal needs the asynchronous mode. */
  readonly synchronous: boolean;
}

const OPTIONS: OptionRules<UartOptions> = {
  ...PLACEMENT,
  oscillator: option.required(CLOCK),
  pwm: CLOCK,
  clocked: option.required(SIGNAL),
  pins: SERIAL_PINS,
};

const FORBIDDEN_MODE = 2;
const OSCILLATIONS_PER_CYCLE = 4;

const lowBits = (bits: number, count: number) => bits & ((1 << count) - 1);
/** 1 for an odd count of ones. */
const parityOf = (bits: number): number => (bits === 0 ? 0 : (bits & 1) ^ parityOf(bits >> 1));

/** The family's UART, with five addresses. */
export class Uart extends Block {
  /** The one request of its receiver and its transmitter, for the chip to connect. */
  readonly interrupt: InterruptLine;
  /** True while RSEL gives shared pins to the serial I/O. A UART with pins of its own never does. */
  readonly yieldsPins: ReadonlySignal<boolean>;
  /** The present `format`, then each new one. */
  readonly format$: Observable<UartFormat>;
  /** @internal */
  readonly pads: SerialPads;

  readonly #smc1: Register<keyof typeof SMC1.fields>;
  readonly #src: Register<keyof typeof SRC.fields>;
  readonly #ssd: Register<keyof typeof SSD.fields>;
  readonly #sidr: Register<'VALUE'>;
  readonly #sodr: Register<'VALUE'>;
  readonly #smc2: Register<keyof typeof SMC2.fields>;
  readonly #oscillator: Clock;
  readonly #lines: SerialLines;
  readonly #sharesPins: boolean;
  readonly #clock: BitClock;
  readonly #transmitter: Transmitter;
  readonly #receiver: Receiver;
  readonly #nextSckEdge: Alarm;
  /** SSD has been read with ORFE set, so the next read of SIDR clears it. */
  #errorRead = false;

  constructor(chip: Host, name: string, options: UartOptions) {
    super(chip, name);
    const { oscillator, pwm, clocked, pins } = checkOptions(this, options, OPTIONS, Uart);
    const { si, sckIn } = (this.#lines = linesOf(this, pins));
    this.pads = this.#lines.pads;
    this.#sharesPins = this.#lines === pins;
    this.#smc1 = this.register(placed(SMC1, options));
    this.#src = this.register(placed(SRC, options));
    this.#ssd = this.register(placed(SSD, options), { afterRead: () => this.#statusRead() });
    this.#sidr = this.register(placed(SIDR, options), { afterRead: () => this.#dataRead() });
    this.#sodr = this.register(placed(SODR, options));
    this.#smc2 = this.register(placed(SMC2, options));
    this.interrupt = this.interruptLine('request', this.#ssd, { RDRF: 'RIE', ORFE: 'RIE', TDRE: 'TIE' });

    this.yieldsPins = this.levelOf('yieldsPins', this.#smc2, () => this.#deselected);

    this.#oscillator = oscillator;
    const clock = (this.#clock = new BitClock(this, {
      oscillator,
      pwm: pwm ?? new EdgeClock(this, 'noTimer', NEVER),
      sck: sckIn,
      clocked,
    }));
    this.#nextSckEdge = clock.halfBits.alarm(this, () => this.#driveSck());
    const followsSck = () => this.#source === 'pin';
    watchForFastSck(this, sckIn, { clock: oscillator, ticksPerCycle: OSCILLATIONS_PER_CYCLE }, followsSck);

    const transmitter = (this.#transmitter = new Transmitter(this, clock.bits));
    this.on(this.#sodr.write$, () => this.#dataWritten());
    this.on(transmitter.empty$, () => this.#loadTransmitter());
    this.on(transmitter.level$, () => {
      this.#driveSo();
      this.#stopGeneratorIfIdle();
    });

    const layout$ = this.#smc1.value$.pipe(map(() => this.#layout));
    const receiver = (this.#receiver = new Receiver(this, { clock, si, layout$ }));
    this.on(receiver.frame$, (frame) => this.#receive(frame));
    this.on(receiver.idle$, () => this.#stopGeneratorIfIdle());

    this.#followSettings(pwm);
    this.format$ = this.#formats(pwm);
  }

  /** The rate and the format that the registers set now. Stop mode and PSEN pause that rate, and do not change it. */
  get format(): UartFormat {
    const { SBL, SMDE } = this.#smc1.fields;
    const { length, hasParity } = this.#layout;
    const { origin, ticks } = originOf(this.#oscillator);
    const oscillationsPerBit = this.#clock.oscillationsPerBit(this.#rate);
    const parity = this.#ssd.fields.TD8.isSet ? 'even' : 'odd';
    return {
      baud:
        oscillationsPerBit && origin.frequency ? origin.frequency / ticks / oscillationsPerBit : undefined,
      oscillationsPerBit,
      dataBits: hasParity ? length - 1 : length,
      parity: hasParity ? parity : 'none',
      stopBits: SBL.isSet ? 1 : 2,
      synchronous: !SMDE.isSet,
    };
  }

  /** Resets the registers, and abandons the frames that are in progress. */
  override reset(fill?: () => number): void {
    super.reset(fill);
    this.#errorRead = false;
    this.#transmitter.reset();
    this.#receiver.reset();
    this.#applySettings({ rateChanged: true });
  }

  // Settings

  get #layout(): FrameLayout {
    const { PEN, MC, SMDE } = this.#smc1.fields;
    return { length: UART_FRAME_BITS[MC.value], hasParity: PEN.isSet && SMDE.isSet };
  }

  get #source(): Rate['source'] {
    return UART_CLOCKS[this.#src.fields.CS.value].source;
  }

  get #rate(): Rate {
    const { CR, CS, RC } = this.#src.fields;
    const dividers = UART_CLOCKS[CS.value];
    const synchronous = !this.#smc1.fields.SMDE.isSet;
    return {
      source: this.#source,
      divider: synchronous ? dividers.synchronous : dividers.asynchronous[CR.value],
      prescaler: UART_PRESCALERS[this.#smc2.fields.PDS.value] << RC.value,
      synchronous,
    };
  }

  get #deselected(): boolean {
    return this.#sharesPins && this.#smc2.fields.RSEL.isSet;
  }

  get #busy(): boolean {
    return this.#transmitter.busy || this.#receiver.busy;
  }

  #followSettings(pwm: Clock | undefined): void {
    const { PEN, SBL, MC, SMDE } = this.#smc1.fields;
    const { CR, CS, RC } = this.#src.fields;
    const { PSEN, PDS } = this.#smc2.fields;
    this.on(this.#smc1.write$, () => {
      if (MC.value === FORBIDDEN_MODE)
        this.check(FORBIDDEN_CODE, 'The UART has no mode 2; it runs as mode 3');
      this.#applySettings({
        rateChanged: SMDE.changed,
        formatChanged: PEN.changed || SBL.changed || MC.changed,
      });
    });
    this.on(this.#src.write$, () => {
      if (this.#source === 'pwm' && pwm === undefined) {
        this.check(
          FORBIDDEN_CODE,
          'CS = 1 chooses a PWM timer, and none is wired to this UART; it has no clock',
        );
      }
      this.#applySettings({ rateChanged: CR.changed || CS.changed || RC.changed });
    });
    this.on(this.#smc2.write$, () => {
      const resumes = PSEN.isSet && this.#clock.generatorStopped && this.#source === 'generator';
      if (resumes) this.#clock.restart(this.#rate);
      this.#applySettings({ rateChanged: PDS.changed });
    });
    this.reserve(this.#smc2, 4);
  }

  /** A new rate counts at once, and a new format from the next frame. */
  #applySettings({ rateChanged = false, formatChanged = false }): void {
    if ((rateChanged || formatChanged) && this.#busy) {
      this.check(CHANGED_WHILE_RUNNING, "The UART's rate or format is changed during a frame");
    }
    if (rateChanged) this.#clock.restart(this.#rate);
    if (!this.#ssd.fields.TDRE.isSet) this.#transmitter.wake();
    this.#driveSo();
    this.#stopGeneratorIfIdle();
    this.#driveSck();
  }

  #formats(pwm: Clock | undefined): Observable<UartFormat> {
    const settings = [this.#smc1, this.#src, this.#ssd, this.#smc2];
    return defer(() => merge(...settings.map(({ value$ }) => value$), pwm?.retime$ ?? NEVER)).pipe(
      // A reset, or the start of the timer, passes through formats that never count.
      audit(() => this.after(0)),
      startWith(undefined),
      map(() => this.format),
      distinctUntilChanged((a, b) => JSON.stringify(a) === JSON.stringify(b)),
    );
  }

  /** PSEN = 0 lets the frames under way end first. */
  #stopGeneratorIfIdle(): void {
    if (this.#smc2.fields.PSEN.isSet || this.#clock.generatorStopped || this.#busy) return;
    this.#clock.stopGenerator();
  }

  // Pins

  #driveSo(): void {
    this.#lines.so.write(this.#smc1.fields.SOE.isSet ? this.#transmitter.level : undefined);
  }

  #driveSck(): void {
    const driving = this.#smc1.fields.SCKE.isSet && this.#source !== 'pin' && !this.#deselected;
    this.#lines.sckOut.write(driving ? this.#clock.level : undefined);
    if (driving) this.#nextSckEdge.after(1);
    else this.#nextSckEdge.cancel();
  }

  // Transmitting

  #dataWritten(): void {
    this.#ssd.fields.TDRE.set(0);
    this.#transmitter.wake();
  }

  /** Moves SODR to the shift register, with TD8 as the ninth bit or as the choice of parity. */
  #loadTransmitter(): void {
    const { TDRE, TD8 } = this.#ssd.fields;
    if (TDRE.isSet || (this.#source === 'generator' && !this.#smc2.fields.PSEN.isSet)) return;
    TDRE.set(1);
    const { length, hasParity } = this.#layout;
    const data = lowBits(this.#sodr.value | (TD8.value << 8), hasParity ? length - 1 : length);
    const parityBit = hasParity ? parityOf(data) ^ TD8.value ^ 1 : 0;
    const stopBits = this.#smc1.fields.SBL.isSet ? 1 : 2;
    this.#transmitter.load({ bits: data | (parityBit << (length - 1)), length, stopBits });
  }

  // Receiving

  /** An overrun or a framing error sets ORFE, and leaves SIDR as it is. */
  #receive({ layout: { length, hasParity }, bits, stopBit }: IncomingFrame): void {
    const { RDRF, ORFE, RIE, RD8 } = this.#ssd.fields;
    if (RDRF.isSet && RIE.isSet) this.interrupt.lost.notify();
    if (RDRF.isSet || ORFE.isSet || stopBit === 0) return ORFE.set(1);
    this.#sidr.set(lowBits(bits, hasParity ? length - 1 : 8));
    if (hasParity) RD8.set(parityOf(bits) ^ 1);
    else if (length > 8) RD8.set(bits >> 8);
    RDRF.set(1);
  }

  /** This and `dataRead` return whether the read has changed anything. */
  #statusRead(): boolean {
    const firstReadOfError = this.#ssd.fields.ORFE.isSet && !this.#errorRead;
    this.#errorRead ||= firstReadOfError;
    return firstReadOfError;
  }

  #dataRead(): boolean {
    const { RDRF, ORFE } = this.#ssd.fields;
    const before = this.#ssd.value;
    RDRF.set(0);
    if (this.#errorRead) ORFE.set(0);
    this.#errorRead = false;
    return this.#ssd.value !== before;
  }
}
