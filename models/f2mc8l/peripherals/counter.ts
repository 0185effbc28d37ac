import { checkOptions, checkValue, Divider, option } from 'pinwave';
import type { Alarm, Clock, Field, OptionRules, Register, Scope, Time } from 'pinwave';
import type { Subscription } from 'rxjs';
import type { InterruptLine } from './block';
import { CLOCK } from './placement';

/**
 * - `interval`: a period lasts `compare + 1` counts, and its end sets the flag.
 * - `pwm`: a period takes the counter through all its values, and sets no flag.
 */
export type CounterMode = 'interval' | 'pwm';

/** How a `Counter` is wired within its block. */
export interface CounterOptions<Name extends string = string> {
  /** To change the rate as it runs, give a `Divider` and restart that. */
  readonly clock: Clock;
  /** The counter's length, from 1 to 32. */
  readonly bits: number;
  /** The register that holds the flag and its enable bit. */
  readonly register: Register<Name>;
  /** The field that the end of an interval sets. */
  readonly flag: NoInfer<Name>;
  /** The field that lets the flag request an interrupt. */
  readonly enable: NoInfer<Name>;
  /** Its `lost` event reports each interval that ends while the last request still stands. */
  readonly interrupt: InterruptLine;
}

const having = (member: string, expected: string) =>
  option.required(option.rule(expected, (value) => member in Object(value)));

const OPTIONS: OptionRules<CounterOptions> = {
  clock: option.required(CLOCK),
  bits: option.required(option.whole({ min: 1, max: 32 })),
  register: having('write$', "one of the block's registers"),
  flag: option.required(option.text),
  enable: option.required(option.text),
  interrupt: having('lost', 'an interrupt line'),
};
const BLOCK = having('descendants', 'the block that it is part of');
const MODE = option.oneOf('interval', 'pwm');
const ACTION = option.either(option.callback, option.oneOf(undefined));

/**
 * An up counter with a compare latch and a flag: the core of each of the family's timers. It is lazy. No tick is an
 * event, since its value is worked out from its clock when it is read.
 *
 * **A set flag needs no alarm.** The end of an interval is an event. If one finds the flag still set, with the interrupt
 * disabled and the block not watching, it changes nothing, and the rest are skipped until the register changes. The
 * catch is a write that clears the flag in the very instant of a skipped one. The hardware's set wins there, so the
 * counter makes up for it then.
 */
export class Counter<Name extends string = string> {
  /** Ticks at each return to 0. */
  readonly periods: Clock;

  readonly #path: string;
  readonly #register: Register;
  readonly #size: number;
  readonly #flag: Field;
  readonly #enable: Field;
  readonly #interrupt: InterruptLine;
  readonly #periods: Divider;
  readonly #intervalEnd: Alarm;
  readonly #pwmEdge: Alarm;

  #running = false;
  #mode: CounterMode = 'interval';
  #modeSetIn = -1;
  /** The latch as it was in period `#latchedIn`. Later periods have taken `#buffer`. */
  #latch: number;
  #latchedIn = 0;
  #buffer: number;
  #watcher: (() => void) | undefined = undefined;
  /** Listens to the register while the ends of intervals are skipped. */
  #skipping: Subscription | undefined = undefined;
  #skippedUntil: Time = -Infinity;

  /** It begins stopped at 0, in interval mode. */
  constructor(block: Scope, name: string, options: CounterOptions<Name>) {
    const path = (this.#path = `${checkValue('Counter', 'its first argument', block, BLOCK).path}.${name}`);
    const { clock, bits, register, flag, enable, interrupt } = checkOptions(path, options, OPTIONS);
    const field = option.oneOf(...Object.keys(register.fields));
    this.#flag = register.fields[checkValue(path, 'flag', flag, field)];
    this.#enable = register.fields[checkValue(path, 'enable', enable, field)];
    this.#register = register as Register;
    this.#interrupt = interrupt;
    this.#size = 2 ** bits;
    this.#latch = this.#buffer = this.#size - 1;

    this.periods = this.#periods = new Divider(block, name, clock, this.#size);
    this.#periods.hold();
    this.#intervalEnd = this.#periods.alarm(block, () => this.#intervalEnded());
    this.#pwmEdge = clock.alarm(block, () => {
      this.#schedulePwmEdge();
      this.#watcher?.();
    });
    this.#scheduleIntervalEnd();
    block.on(register.write$, () => this.#makeUpForSkippedEnd());
  }

  /** Whether it counts, as it does from `start` to `stop`. */
  get running(): boolean {
    return this.#running;
  }

  /** The count at this moment. */
  get value(): number {
    const value = this.#lengthFor(this.compare) - this.remaining;
    return value < 0 ? value + this.#size : value;
  }

  /** The counts until it returns to 0, from 1 up: what a down counter would hold. */
  get remaining(): number {
    return this.#periods.remaining;
  }

  /** What the latch holds for this period. */
  get compare(): number {
    return this.#periods.count > this.#latchedIn ? this.#buffer : this.#latch;
  }

  /** Loads the latch and the counter, and counts. From above `compare`, an interval first rolls over. */
  start(compare: number, value = 0): void {
    this.#checkFits('the compare value', compare);
    this.#checkFits('the value', value);
    this.#latch = this.#buffer = compare;
    this.#latchedIn = this.#periods.count;
    this.#running = true;
    this.#load(value);
  }

  /** It keeps its value. */
  stop(): void {
    if (!this.#running) return;
    this.#running = false;
    this.#periods.hold();
    this.#schedulePwmEdge();
  }

  /** For a block's reset: stops, and drops the end of an interval that is due in this very instant. */
  reset(): void {
    this.stop();
    this.#intervalEnd.cancel();
    this.#scheduleIntervalEnd();
  }

  /** For a running counter, whose latch takes it at the next return to 0. */
  setCompare(compare: number): void {
    this.#checkFits('the compare value', compare);
    if (!this.#running) return;
    this.#latch = this.compare;
    this.#latchedIn = this.#periods.count;
    this.#buffer = compare;
    this.#periods.restart({ ratio: this.#lengthFor(compare), first: this.remaining });
  }

  /** It applies at once, and the counter keeps its value. */
  setMode(mode: CounterMode): void {
    if (checkValue(this.#path, 'the mode', mode, MODE) === this.#mode) return;
    const { value } = this;
    this.#mode = mode;
    this.#modeSetIn = this.#periods.count;
    this.#load(value);
    this.#scheduleIntervalEnd();
  }

  /**
   * Calls `action` at each return to 0, and in PWM mode also on reaching `compare`. Each call is an event, so give
   * `undefined` while nothing depends on it.
   */
  watch(action: (() => void) | undefined): void {
    if (action === this.#watcher) return;
    this.#watcher = checkValue(this.#path, 'what watches', action, ACTION);
    this.#scheduleIntervalEnd();
    this.#schedulePwmEdge();
  }

  /** Firmware can come here with each instruction, so the rule is built only to word the error. */
  #checkFits(what: string, value: number): void {
    if (Number.isInteger(value) && value >= 0 && value < this.#size) return;
    checkValue(this.#path, what, value, option.whole({ min: 0, max: this.#size - 1 }));
  }

  #lengthFor(compare: number): number {
    return this.#mode === 'pwm' ? this.#size : compare + 1;
  }

  #load(value: number): void {
    const ratio = this.#lengthFor(this.#buffer);
    const ahead = this.#lengthFor(this.compare) - value;
    if (ahead === ratio && ratio === this.#periods.ratio) this.#periods.restart();
    else this.#periods.restart({ ratio, first: ahead > 0 ? ahead : ahead + this.#size });
    if (!this.#running) this.#periods.hold();
    this.#schedulePwmEdge();
  }

  #intervalEnded(): void {
    if (!this.#endMatters) return this.#skipEnds();
    const { lost } = this.#interrupt;
    if (this.#flag.isSet && this.#enable.isSet && lost.watched) lost.notify();
    this.#flag.raise();
    this.#watcher?.();
    this.#scheduleIntervalEnd();
  }

  get #endMatters(): boolean {
    return !this.#flag.isSet || this.#enable.isSet || this.#watcher !== undefined;
  }

  #skipEnds(): void {
    const { owner, value$ } = this.#register;
    this.#skipping ??= owner.on(value$, () => {
      if (this.#endMatters) this.#scheduleIntervalEnd();
    });
  }

  #stopSkipping(skipping: Subscription): void {
    skipping.unsubscribe();
    this.#skipping = undefined;
    this.#skippedUntil = this.#register.owner.now();
  }

  /** The alarm is on the periods, so it follows each start, stop and new length by itself. */
  #scheduleIntervalEnd(): void {
    if (this.#skipping !== undefined) this.#stopSkipping(this.#skipping);
    if (this.#mode === 'pwm') this.#intervalEnd.cancel();
    else if (!this.#intervalEnd.pending) this.#intervalEnd.after(1);
  }

  #makeUpForSkippedEnd(): void {
    if (this.#skippedUntil !== this.#register.owner.now()) return;
    if (!this.#flag.changed || !this.#running || this.#mode === 'pwm') return;
    if (this.#periods.ticksNow && this.#periods.count > this.#modeSetIn) this.#flag.raise();
  }

  #schedulePwmEdge(): void {
    if (this.#running && this.#mode === 'pwm' && this.#watcher) {
      const { remaining } = this;
      const toCompare = remaining - (this.#size - this.compare);
      this.#pwmEdge.after(toCompare > 0 ? toCompare : remaining);
    } else if (this.#pwmEdge.pending) this.#pwmEdge.cancel();
  }
}
