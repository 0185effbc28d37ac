/*
 * The 8-bit PWM timer.
 *
 *   P1, P0 ─ count clock ─ counter ─┐
 *                                   comparator ─ PWM wave, or TIR and a toggle ─ OE ─ output
 *   COMR ───────────────── latch ───┘
 *
 * Pin:       one output, which OE takes from its port.
 * Registers: CNTR, COMR.
 * Assumed:   the codes of the count clocks; PWM is high first; the latch takes COMR as the counter returns to 00;
 *            stopping clears the count; the wave runs without OE; a forbidden change applies at once.
 */
import { checkOptions, declareRegister, lazySignal, option } from 'pinwave';
import type { Bit, Clock, Divider, OptionRules, Pulses, Register, Signal } from 'pinwave';
import { FORBIDDEN_CODE } from '../cpu/diagnostics';
import { Block, CHANGED_WHILE_RUNNING, type Host, type InterruptLine } from './block';
import { ClockSelector, prescale, PRESCALERS } from './clock-selector';
import { Counter } from './counter';
import { Pad } from './pad';
import { CLOCK, placed, PLACEMENT, type Placement } from './placement';

/** How a `PwmTimer` is wired. The defaults are the MB89950's. */
export interface PwmTimerOptions extends Placement {
  /** Ticks once for each instruction cycle. */
  readonly cycle: Clock;
  /** Instruction cycles for each count, by P1 and P0: 1, 16 and 64 by default. */
  readonly prescalers?: readonly number[];
  /** The count clock for the code after the last prescaler's, such as another timer's output. */
  readonly cascade?: Clock;
  /** Of the port pin that OE gives to the timer. There, edges that nothing depends on cost no events. */
  readonly pad?: Pad;
}

const OPTIONS: OptionRules<PwmTimerOptions> = {
  ...PLACEMENT,
  cycle: option.required(CLOCK),
  prescalers: PRESCALERS,
  cascade: CLOCK,
  pad: option.rule("one of a port's pads", (value) => value instanceof Pad),
};

const CNTR = declareRegister({
  name: 'CNTR',
  address: 0,
  about: 'PWM timer control',
  fields: {
    PTX: { bit: 7, about: '0 interval timer, 1 PWM' },
    P: {
      bit: 4,
      width: 2,
      bitNames: ['P0', 'P1'],
      about: 'Count clock; on the MB89950 1, 16 or 64 cycles, or the PWC timer',
    },
    TPE: { bit: 3, about: '1 runs the counter; 0 stops and clears it' },
    TIR: { bit: 2, access: 'flag', about: 'Set at the end of each interval' },
    OE: { bit: 1, about: '1 connects the output to the PWM pin' },
    TIE: { bit: 0, about: 'Lets TIR request an interrupt' },
  },
});

const COMR = declareRegister({
  name: 'COMR',
  address: 1,
  about: 'PWM compare value',
  fields: {
    VALUE: {
      bit: 0,
      width: 8,
      access: 'write-only',
      reset: 'undefined',
      about: 'The interval minus 1, or the high time, in counts. A new value applies from the next period',
    },
  },
});

/** The 8-bit PWM timer: an interval timer with a square wave, or a pulse width modulator. */
export class PwmTimer extends Block {
  /** Requested while TIR and TIE are set. */
  readonly interrupt: InterruptLine;
  /** Ticks at each rise of the wave, whether or not that reaches the pin. */
  readonly wave: Clock;
  /** The pin's level, for a pin that has no pad; undefined while OE is clear. Each edge is an event while it is watched. */
  readonly output: Signal<Bit | undefined>;

  private readonly cntr: Register<keyof typeof CNTR.fields>;
  private readonly comr: Register<'VALUE'>;
  private readonly countClock: ClockSelector;
  private readonly counter: Counter;
  private readonly rises: Divider;
  /** What the pad is to drive. */
  private readonly padOutput = this.event<Bit | Pulses | undefined>('padOutput');
  private outputWatched = false;
  /** The period in which the counter last started. */
  private startedIn = 0;
  private stoppedLevel: Bit = 0;

  /** Puts CNTR and COMR on the chip's bus. */
  constructor(chip: Host, name: string, options: PwmTimerOptions) {
    super(chip, name);
    const { cycle, prescalers = [1, 16, 64], cascade, pad } = checkOptions(this, options, OPTIONS, PwmTimer);
    this.cntr = this.register(placed(CNTR, options));
    this.comr = this.register(placed(COMR, options));
    this.interrupt = this.interruptLine('request', this.cntr, { TIR: 'TIE' });
    // Before the counter listens: a write that changes the mode judges TIR as it finds it.
    this.on(this.cntr.write$, () => this.controlWritten());
    this.on(this.comr.write$, () => this.compareWritten());

    this.countClock = new ClockSelector(this, prescale(this, cycle, prescalers).concat(cascade ?? []));
    this.counter = new Counter(this, 'counter', {
      clock: this.countClock.output,
      bits: 8,
      register: this.cntr,
      flag: 'TIR',
      enable: 'TIE',
      interrupt: this.interrupt,
    });
    this.wave = this.rises = this.counter.periods.divide('wave', 2);
    this.output = lazySignal(
      this,
      'output',
      () => this.level,
      (watched) => {
        this.outputWatched = watched;
        this.updateOutput();
      },
    );
    if (pad) this.on(this.padOutput.event$, (drive) => pad.takeOver(drive));
  }

  /** Stops the counter, and gives the pin back to its port. */
  override reset(fill?: () => number): void {
    super.reset(fill);
    this.counter.reset();
    this.counter.setMode('interval');
    this.countClock.select(0);
    this.stoppedLevel = 0;
    this.updatePad();
    this.updateOutput();
  }

  /** PWM mode's wave: high until the counter reaches the latch. */
  private get comparator(): Bit {
    return this.counter.value < this.counter.compare ? 1 : 0;
  }

  /** Interval mode's wave: low at the start, and inverted by each match. */
  private get toggle(): Bit {
    return (this.counter.periods.count - this.startedIn) % 2 === 1 ? 1 : 0;
  }

  private get level(): Bit | undefined {
    const { PTX, OE } = this.cntr.fields;
    if (!OE.isSet) return undefined;
    if (!this.counter.running) return this.stoppedLevel;
    return PTX.isSet ? this.comparator : this.toggle;
  }

  /** The wave of a running counter, until the next write to a register. */
  private get pulses(): Pulses {
    const { counter } = this;
    if (!this.cntr.fields.PTX.isSet)
      return { clock: counter.periods, start: this.startedIn + 1, period: 2, width: 1 };
    const clock = this.countClock.output;
    const start = clock.count - counter.value;
    return { clock, start, period: 0x100, width: this.comr.value, firstWidth: counter.compare };
  }

  private updatePad(): void {
    if (!this.padOutput.watched) return;
    this.padOutput.notify(this.cntr.fields.OE.isSet && this.counter.running ? this.pulses : this.level);
  }

  private readonly outputWatcher = this.writeOutput.bind(this);

  private writeOutput(): void {
    this.output.write(this.level);
  }

  private updateOutput(): void {
    this.counter.watch(this.outputWatched && this.cntr.fields.OE.isSet ? this.outputWatcher : undefined);
    if (this.outputWatched) this.writeOutput();
  }

  private controlWritten(): void {
    const { PTX, P, TPE, OE } = this.cntr.fields;
    // Most writes only clear TIR.
    if (!(PTX.changed || P.changed || TPE.changed || OE.changed)) return;
    if (PTX.changed && PTX.isSet) this.leaveIntervalMode();
    this.checkControl();
    if (TPE.changed && !TPE.isSet) this.stop();
    if (P.changed) this.countClock.select(P.value);
    if (PTX.changed) this.counter.setMode(PTX.isSet ? 'pwm' : 'interval');
    if (TPE.changed && TPE.isSet) this.start();
    if (TPE.isSet && (TPE.changed || PTX.changed)) this.alignRises();

    if (!PTX.isSet) this.stoppedLevel = 0;
    this.updatePad();
    this.updateOutput();
  }

  private compareWritten(): void {
    this.counter.setCompare(this.comr.value);
    const { PTX, OE } = this.cntr.fields;
    if (!this.counter.running || !PTX.isSet) return;
    this.alignRises();
    if (OE.isSet) this.updatePad();
  }

  /** An interval that ends in this instant wins over the write that clears TIR, whether or not it was an event. */
  private leaveIntervalMode(): void {
    const { TIR } = this.cntr.fields;
    if (TIR.changed && this.counter.running && this.counter.periods.ticksNow) TIR.raise();
  }

  private start(): void {
    this.counter.start(this.comr.value);
    this.startedIn = this.counter.periods.count;
  }

  private stop(): void {
    const { PTX, TIR } = this.cntr.fields;
    this.stoppedLevel = PTX.previous ? this.comparator : this.toggle;
    this.counter.stop();
    this.withdraw(TIR);
  }

  /** The toggle rises in every second period, and the comparator in each, unless COMR is 00. */
  private alignRises(): void {
    if (!this.cntr.fields.PTX.isSet) this.rises.restart({ ratio: 2, first: 1 + this.toggle });
    else if (this.comr.value > 0) this.rises.restart({ ratio: 1 });
    else this.rises.hold();
  }

  private checkControl(): void {
    const { PTX, P, TPE, TIR, TIE } = this.cntr.fields;
    if (TPE.previous && TPE.isSet && (P.changed || PTX.changed)) {
      this.check(CHANGED_WHILE_RUNNING, "The PWM timer's clock or mode is changed while it runs");
    } else if (PTX.changed && TIE.previous && TIE.isSet) {
      this.check(CHANGED_WHILE_RUNNING, "The PWM timer's mode is changed while its interrupt is enabled");
    } else if (PTX.changed && TIR.isSet) {
      this.check(CHANGED_WHILE_RUNNING, "The PWM timer's mode is changed while TIR is set");
    }
    if (!this.countClock.has(P.value)) {
      this.check(
        FORBIDDEN_CODE,
        `${this.cntr.declaration.name} has no count clock ${P.value}; the count stands`,
      );
    }
  }
}
