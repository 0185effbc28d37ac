/*
 * The pulse width count (PWC) timer: an 8-bit down counter, whose underflow is the step from 01 to 00.
 *
 * Pin:       one input, by way of the noise filter. TO reaches no pin, but can clock another timer.
 * Registers: PCR1, PCR2, RLBR.
 * Assumed:   the codes of the count clocks other than 2, and of the measurements other than fall to fall; RLBR = 00 means
 *            256; a one-shot clears EN; RLBR ignores writes while measuring; a forbidden change applies at once.
 * Left out:  a rise of TO that software writes does not tick the output.
 */
import { checkOptions, declareRegister, option } from 'pinwave';
import type { Bit, Clock, Divider, OptionRules, Register } from 'pinwave';
import { BehaviorSubject, NEVER, type Observable, type Subscription } from 'rxjs';
import { FORBIDDEN_CODE } from '../cpu/diagnostics';
import { Block, CHANGED_WHILE_RUNNING, type Host, type InterruptLine } from './block';
import { ClockSelector, prescale, PRESCALERS } from './clock-selector';
import { Counter } from './counter';
import { CLOCK, placed, PLACEMENT, STREAM, type Placement } from './placement';

/** How a `PwcTimer` is wired. The defaults are the MB89950's. */
export interface PwcTimerOptions extends Placement {
  /** Ticks once for each instruction cycle. */
  readonly cycle: Clock;
  /** Instruction cycles for each count, by C1 and C0: 1, 4 and 32 by default. */
  readonly prescalers?: readonly number[];
  /** The input's level after each edge, such as a noise filter's `output.change$`. */
  readonly edge$?: Observable<Bit>;
}

const OPTIONS: OptionRules<PwcTimerOptions> = {
  ...PLACEMENT,
  cycle: option.required(CLOCK),
  prescalers: PRESCALERS,
  edge$: STREAM,
};

/** The levels after the edges that start and end a measurement, by W1 and W0. */
const EDGES = [
  { start: 1, end: 0 },
  { start: 0, end: 1 },
  { start: 1, end: 1 },
  { start: 0, end: 0 },
] as const;

const PCR1 = declareRegister({
  name: 'PCR1',
  address: 0,
  about: 'PWC control 1',
  fields: {
    EN: { bit: 7, about: '1 starts the interval timer, or arms the measurement' },
    IE: { bit: 5, about: 'Lets UF, IR and BF request an interrupt' },
    UF: { bit: 2, access: 'flag', about: 'Set when the counter goes from 01 to 00' },
    IR: { bit: 1, access: 'flag', about: 'Set at the end of a measurement' },
    BF: { bit: 0, access: 'read-only', about: 'RLBR holds a result that has not been read' },
  },
});

const PCR2 = declareRegister({
  name: 'PCR2',
  address: 1,
  about: 'PWC control 2',
  fields: {
    FC: { bit: 7, about: '0 interval timer, 1 measurement on the PWC pin' },
    RM: { bit: 6, about: '0 reload, 1 one-shot' },
    TO: { bit: 5, about: 'Inverts at each underflow, and can clock the PWM timer' },
    C: {
      bit: 2,
      width: 2,
      bitNames: ['C0', 'C1'],
      about: 'Count clock; on the MB89950 1, 4 or 32 cycles, and 3 is forbidden',
    },
    W: {
      bit: 0,
      width: 2,
      bitNames: ['W0', 'W1'],
      about: 'Measurement: 0 high pulse, 1 low pulse, 2 rise to rise, 3 fall to fall',
    },
  },
});

const RLBR = declareRegister({
  name: 'RLBR',
  address: 2,
  about: 'PWC reload value and result',
  fields: {
    VALUE: {
      bit: 0,
      width: 8,
      reset: 'undefined',
      about: 'The interval in counts, or 256 minus the measured width',
    },
  },
});

const FULL_COUNT = 256;

/** The pulse width count timer, which times intervals or measures pulses. */
export class PwcTimer extends Block {
  /** Its request, for the chip to connect. */
  readonly interrupt: InterruptLine;
  /** Ticks at each rise of TO. */
  readonly output: Clock;
  /** Whether it is enabled to measure, now and at each change. */
  readonly measuring$: Observable<boolean>;

  private readonly pcr1: Register<keyof typeof PCR1.fields>;
  private readonly pcr2: Register<keyof typeof PCR2.fields>;
  private readonly rlbr: Register<'VALUE'>;
  private readonly countClock: ClockSelector;
  /** What it has `remaining` is the down counter's value, and each of its periods ends in an underflow. */
  private readonly counter: Counter;
  private readonly rises: Divider;
  private readonly measuring = new BehaviorSubject(false);
  /** FC, kept here because each look at PCR2 works TO out again. */
  private measures = false;
  private underflowsInTo = 0;

  constructor(chip: Host, name: string, options: PwcTimerOptions) {
    super(chip, name);
    const { cycle, prescalers = [1, 4, 32], edge$ = NEVER } = checkOptions(this, options, OPTIONS, PwcTimer);
    this.pcr1 = this.register(placed(PCR1, options));
    this.pcr2 = this.register(placed(PCR2, options), {
      refresh: () => this.refreshTo(),
      refreshOn: () => this.counter.periods.rise$,
    });
    this.rlbr = this.register(placed(RLBR, options), { afterRead: () => this.resultRead() });
    this.interrupt = this.interruptLine('request', this.pcr1, { UF: 'IE', IR: 'IE', BF: 'IE' });
    this.measuring$ = this.measuring.asObservable();
    // Before the counter listens, so that a write that stops it finds no underflow to make up for.
    this.on(this.pcr1.write$, () => this.controlWritten());
    this.on(this.pcr2.write$, () => this.settingsWritten());
    this.on(this.rlbr.write$, () => this.reloadWritten());

    this.countClock = new ClockSelector(this, prescale(this, cycle, prescalers));
    this.counter = new Counter(this, 'counter', {
      clock: this.countClock.output,
      bits: 8,
      register: this.pcr1,
      flag: 'UF',
      enable: 'IE',
      interrupt: this.interrupt,
    });
    this.output = this.rises = this.counter.periods.divide('output', 2);
    // It listens only while it measures, which tells a latency search that the pin is nothing to it otherwise.
    let listening: Subscription | undefined;
    this.on(this.measuring, (measuring) => {
      listening?.unsubscribe();
      if (measuring) listening = this.on(edge$, (level) => this.edgeCame(level));
    });
  }

  /** Resets the registers and the counter. */
  override reset(fill?: () => number): void {
    super.reset(fill);
    this.counter.reset();
    this.underflowsInTo = this.counter.periods.count;
    this.applySettings();
  }

  // Control

  private controlWritten(): void {
    const { EN, UF, IR, BF } = this.pcr1.fields;
    if (!EN.isSet) {
      this.counter.stop();
      this.withdraw(UF);
      this.withdraw(IR);
      BF.retract();
    } else if (EN.changed && !this.measures) this.counter.start(this.lastCount);
    this.announceMeasuring();
  }

  private settingsWritten(): void {
    const { FC, RM, C, W } = this.pcr2.fields;
    const { name } = this.pcr2.declaration;
    if (this.pcr1.fields.EN.isSet && [FC, RM, C, W].some((field) => field.changed)) {
      this.check(CHANGED_WHILE_RUNNING, `${name} is changed while the PWC timer is enabled`);
    }
    if (!this.countClock.has(C.value)) {
      this.check(FORBIDDEN_CODE, `${name} has no count clock ${C.value}; the count stands`);
    }
    this.applySettings();
    if (FC.changed) this.counter.setCompare(this.lastCount);
  }

  private applySettings(): void {
    const { FC, RM, C, TO } = this.pcr2.fields;
    this.measures = FC.isSet;
    this.countClock.select(C.value);
    this.rises.restart({ first: 1 + TO.value });
    this.counter.watch(RM.isSet && !FC.isSet ? this.oneShotWatcher : undefined);
    this.announceMeasuring();
  }

  /** TO inverts at each underflow, in either function. */
  private refreshTo(): void {
    const { TO } = this.pcr2.fields;
    const underflows = this.counter.periods.count;
    TO.set(TO.value ^ ((underflows - this.underflowsInTo) % 2));
    this.underflowsInTo = underflows;
  }

  // The interval timer: EN loads RLBR, and each underflow loads it again or ends the one shot.

  /** A period lasts RLBR counts, where 00 means 256. A measurement counts down from 00. */
  private get lastCount(): number {
    return (this.measures ? FULL_COUNT : this.rlbr.value || FULL_COUNT) - 1;
  }

  private reloadWritten(): void {
    if (this.measures) this.rlbr.set(this.rlbr.fields.VALUE.previous);
    else this.counter.setCompare(this.lastCount);
  }

  private readonly oneShotWatcher = this.endOneShot.bind(this);

  private endOneShot(): void {
    this.counter.stop();
    this.pcr1.fields.EN.set(0);
  }

  // Measurement: the start edge sets the counter running, and the end edge copies it to RLBR.

  private edgeCame(level: Bit): void {
    const { start, end } = EDGES[this.pcr2.fields.W.value];
    if (level === end && this.counter.running) this.endMeasurement();
    if (level === start) this.counter.start(this.lastCount);
  }

  /** A result that has not been read is kept, and the new one is lost. */
  private endMeasurement(): void {
    const { IE, IR, BF } = this.pcr1.fields;
    if (!BF.isSet) this.rlbr.set(this.counter.remaining % FULL_COUNT);
    this.counter.stop();
    BF.raise();
    this.raise(this.interrupt, IR, IE);
  }

  private resultRead(): boolean {
    const { BF } = this.pcr1.fields;
    const wasFull = BF.isSet;
    BF.set(0);
    return wasFull;
  }

  private announceMeasuring(): void {
    const measuring = this.measures && this.pcr1.fields.EN.isSet;
    if (measuring !== this.measuring.value) this.measuring.next(measuring);
  }
}
