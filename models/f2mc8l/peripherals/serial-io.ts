/*
 * The 8-bit serial I/O: one shift register, which sends and receives at once.
 *
 * Pins        SO changes as SCK falls, and SI is sampled as it rises. SCK is an input or an output, and rests high.
 * Registers   SMR, SDR.
 * Inaccuracy  The three internal rates and their codes are assumed, as is a divider that runs freely from reset.
 *             The pins have no delays, and no set-up or hold times.
 */
import { checkOptions, declareRegister, option } from 'pinwave';
import type { Alarm, Bit, Clock, OptionRules, ReadonlySignal, Register } from 'pinwave';
import { Block, CHANGED_WHILE_RUNNING, type Host, type InterruptLine } from './block';
import { CLOCK, placed, PLACEMENT, SIGNAL, type Placement } from './placement';
import { linesOf, SERIAL_PINS, type SerialLines, type SerialPads } from './serial-pins';
import { watchForFastSck } from './short-pulses';

/** How a `SerialIo` is wired. */
export interface SerialIoOptions extends Placement {
  /** Ticks once for each instruction cycle. */
  readonly cycle: Clock;
  /** False while stop mode freezes the peripherals, and edges on SCK are lost. */
  readonly clocked: ReadonlySignal<boolean>;
  /** Pins of its own, or the `serialIo` side of a `SerialPins`. */
  readonly pins: SerialPads | SerialLines;
}

const OPTIONS: OptionRules<SerialIoOptions> = {
  ...PLACEMENT,
  cycle: option.required(CLOCK),
  clocked: option.required(SIGNAL),
  pins: SERIAL_PINS,
};

const SMR = declareRegister({
  name: 'SMR',
  address: 0,
  about: 'Serial I/O mode',
  fields: {
    SIOF: { bit: 7, access: 'flag', about: 'Set at the end of a transfer' },
    SIOE: { bit: 6, about: 'Lets SIOF request an interrupt' },
    SCKE: { bit: 5, about: 'Drives the shift clock on SCK' },
    SOE: { bit: 4, about: 'Drives the data on SO' },
    CKS: {
      bit: 2,
      width: 2,
      bitNames: ['CKS0', 'CKS1'],
      about: 'A bit lasts 2, 8 or 32 cycles; 3 is the SCK pin',
    },
    BDS: { bit: 1, about: '0 lowest bit first, 1 highest bit first' },
    SST: { bit: 0, about: '1 starts a transfer and clears itself at the end; 0 aborts' },
  },
});

const SDR = declareRegister({
  name: 'SDR',
  address: 1,
  about: 'Serial I/O data',
  fields: { VALUE: { bit: 0, width: 8, reset: 'undefined', about: 'The shift register itself' } },
});

/** Instruction cycles for each bit, by CKS. */
const SHIFT_PERIODS = [2, 8, 32] as const;
const CKS_PIN = 3;

const reversed = (byte: number) => parseInt([...byte.toString(2).padStart(8, '0')].reverse().join(''), 2);

/** The family's 8-bit serial I/O, with two registers. */
export class SerialIo extends Block {
  /** Its request, for the chip to connect. */
  readonly interrupt: InterruptLine;
  readonly #smr: Register<keyof typeof SMR.fields>;
  readonly #sdr: Register<'VALUE'>;
  readonly #cycle: Clock;
  readonly #lines: SerialLines;
  readonly #nextEdge: Alarm;
  #bitCount = 0;
  #sck: Bit = 1;
  #so: Bit = 1;

  constructor(chip: Host, name: string, options: SerialIoOptions) {
    super(chip, name);
    const { cycle, clocked, pins } = checkOptions(this, options, OPTIONS, SerialIo);
    this.#lines = linesOf(this, pins);
    this.#smr = this.register(placed(SMR, options));
    this.#sdr = this.register(placed(SDR, options));
    this.interrupt = this.interruptLine('request', this.#smr, { SIOF: 'SIOE' });
    this.#cycle = cycle;

    const { CKS, SST } = this.#smr.fields;
    const { sckIn } = this.#lines;
    const followsSck = () => SST.isSet && CKS.value === CKS_PIN && clocked.value;
    this.on(sckIn.change$, (level) => {
      if (followsSck()) this.#shift(level);
    });
    watchForFastSck(this, sckIn, { clock: cycle, ticksPerCycle: 1 }, followsSck);
    this.#nextEdge = cycle.alarm(this, () => {
      this.#sck = this.#sck ? 0 : 1;
      this.#shift(this.#sck);
      this.#scheduleEdge();
    });

    this.on(this.#smr.write$, () => this.#modeWritten());
    this.on(this.#sdr.write$, () => {
      if (SST.isSet)
        this.check(CHANGED_WHILE_RUNNING, `${this.#sdr.declaration.name} is written during a transfer`);
    });
  }

  /** Resets the registers, and abandons a transfer that is in progress. */
  override reset(fill?: () => number): void {
    super.reset(fill);
    this.#sck = this.#so = 1;
    this.#nextEdge.cancel();
    this.#drivePins();
  }

  /** Any write starts the count of bits again: SST = 1 starts a transfer, and SST = 0 aborts one. */
  #modeWritten(): void {
    const { SIOF, CKS, BDS, SST } = this.#smr.fields;
    if (SST.previous && SST.isSet) this.#checkWriteDuringTransfer();
    // The chip reverses the bits on their way to and from the CPU.
    if (BDS.changed) this.#sdr.set(reversed(this.#sdr.value));
    if (!SST.isSet) this.withdraw(SIOF);
    if (!SST.isSet || CKS.value === CKS_PIN) this.#sck = 1;
    this.#bitCount = 0;
    this.#scheduleEdge();
    this.#drivePins();
  }

  #checkWriteDuringTransfer(): void {
    const { SCKE, SOE, CKS, BDS } = this.#smr.fields;
    const { name } = this.#smr.declaration;
    if ([SCKE, SOE, CKS, BDS].some((field) => field.changed)) {
      this.check(CHANGED_WHILE_RUNNING, `${name} is changed during a transfer`);
    } else if (this.#bitCount > 0) {
      this.check(
        CHANGED_WHILE_RUNNING,
        `${name} is written with SST = 1 during a transfer, which starts its count of bits again`,
      );
    }
  }

  /** The shift clock's divider runs freely: it falls at whole periods, and rises half-way between. */
  #scheduleEdge(): void {
    const { CKS, SST } = this.#smr.fields;
    if (!SST.isSet || CKS.value === CKS_PIN) return this.#nextEdge.cancel();
    const period = SHIFT_PERIODS[CKS.value];
    const sinceLast = (this.#cycle.count + (this.#sck ? 0 : period / 2)) % period;
    this.#nextEdge.after(period - sinceLast);
  }

  /** A fall puts the next bit out. A rise takes one in, and the eighth ends the transfer. */
  #shift(sck: Bit): void {
    const { SIOF, SIOE, BDS, SST } = this.#smr.fields;
    const byte = this.#sdr.value;
    if (sck === 0) this.#so = byte & (BDS.isSet ? 0x80 : 0x01) ? 1 : 0;
    else {
      const bit = this.#lines.si.value;
      this.#sdr.set(BDS.isSet ? ((byte << 1) & 0xff) | bit : (byte >> 1) | (bit << 7));
      if (++this.#bitCount === 8) {
        SST.set(0);
        this.raise(this.interrupt, SIOF, SIOE);
      }
    }
    this.#drivePins();
  }

  #drivePins(): void {
    const { SCKE, SOE } = this.#smr.fields;
    this.#lines.so.write(SOE.isSet ? this.#so : undefined);
    this.#lines.sckOut.write(SCKE.isSet ? this.#sck : undefined);
  }
}
