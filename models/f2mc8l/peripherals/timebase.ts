/*
 * The timebase timer: a counter that runs freely at FCH / 2, whose bits clock other blocks.
 *
 * Pins:     none.
 * Register: TBTC.
 * Assumed:  the intervals other than 2^19, and their codes; TBR reads as 1; changing TBC neither clears the counter
 *           nor sets the flag.
 */
import { checkOptions, checkValue, declareRegister, Divider, option } from 'pinwave';
import type { Clock, OptionRule, OptionRules, Register } from 'pinwave';
import { Block, type Host, type InterruptLine } from './block';
import { Counter } from './counter';
import { CLOCK, placed, PLACEMENT, type Placement } from './placement';

type ControlField = 'TBIF' | 'TBIE' | 'TBR' | 'TBC';

/** How a `Timebase` is wired. The defaults are the MB89950's. */
export interface TimebaseOptions extends Placement {
  /** FCH. The counter advances on every second tick. */
  readonly oscillator: Clock;
  /** The counter's length: 20 by default. */
  readonly bits?: number;
  /** The four intervals by TBC, as powers of two of the oscillator's period: 15, 17, 19 and 21 by default. */
  readonly intervals?: readonly number[];
  /** The lowest bit of each of TBTC's fields: `{ TBIF: 4, TBIE: 3, TBR: 2, TBC: 0 }` by default. */
  readonly layout?: Readonly<Record<ControlField, number>>;
}

const BIT = option.required(option.whole({ min: 0, max: 7 }));

const OPTIONS: OptionRules<TimebaseOptions> = {
  ...PLACEMENT,
  oscillator: option.required(CLOCK),
  bits: option.whole({ min: 1, max: 30 }),
  intervals: option.listOf(option.whole({ min: 1 })),
  layout: option.object({ TBIF: BIT, TBIE: BIT, TBR: BIT, TBC: BIT }),
};

const INTERVALS = [15, 17, 19, 21];
const LAYOUT = { TBIF: 4, TBIE: 3, TBR: 2, TBC: 0 };

const controlRegister = (layout: Record<ControlField, number>, intervals: readonly number[]) =>
  declareRegister({
    name: 'TBTC',
    address: 0,
    about: 'Timebase timer control',
    fields: {
      TBIF: {
        bit: layout.TBIF,
        access: 'flag',
        bitNames: ['TBOF'],
        about: 'Set at the end of each interval',
      },
      TBIE: { bit: layout.TBIE, about: 'Lets TBIF request an interrupt' },
      TBR: { bit: layout.TBR, access: 'strobe', reset: 1, about: '0 clears the counter' },
      TBC: {
        bit: layout.TBC,
        width: 2,
        bitNames: ['TBC0', 'TBC1'],
        about: `Interval: ${intervals.map((exponent) => `2^${exponent}`).join(', ')} oscillations`,
      },
    },
  });

/** A free-running counter. Its bits are clocks for other blocks, and one of them is an interval timer. */
export class Timebase extends Block {
  /** The interval timer's request, for the chip to connect. */
  readonly interrupt: InterruptLine;
  /** Is notified whenever the counter has been cleared. */
  readonly cleared = this.event('cleared');
  /** The control register. */
  readonly tbtc: Register<ControlField>;
  /** Ticks at each carry out of the last bit. */
  readonly carry: Clock;

  private readonly oscillator: Clock;
  private readonly intervals: readonly number[];
  private readonly exponents: OptionRule;
  private readonly allBits: Divider;
  /** By exponent. */
  private readonly taps = new Map<number, Divider>();
  /** The bits up to the one that TBC chooses. */
  private readonly interval: Counter;

  constructor(chip: Host, name: string, options: TimebaseOptions) {
    super(chip, name);
    const {
      oscillator,
      bits = 20,
      intervals = INTERVALS,
      layout = LAYOUT,
    } = checkOptions(this, options, OPTIONS, Timebase);
    const longest = bits + 1;
    this.exponents = option.whole({ min: 1, max: longest });
    this.intervals = checkValue(this, 'intervals', intervals, option.listOf(this.exponents));
    checkValue(this, 'the number of intervals', intervals.length, option.oneOf(4));
    this.oscillator = oscillator;
    this.tbtc = this.register(placed(controlRegister(layout, intervals), options));
    this.interrupt = this.interruptLine('request', this.tbtc, { TBIF: 'TBIE' });

    this.carry = this.allBits = new Divider(this, 'carry', oscillator, 2 ** longest);
    this.taps.set(longest, this.allBits);
    this.interval = new Counter(this, 'interval', {
      clock: oscillator,
      bits: longest,
      register: this.tbtc,
      flag: 'TBIF',
      enable: 'TBIE',
      interrupt: this.interrupt,
    });
    this.alignInterval();
    this.on(this.tbtc.write$, () => this.controlWritten());
  }

  /** Ticks every 2^exponent oscillations. */
  tap(exponent: number): Clock {
    const known = this.taps.get(checkValue(this, "a tap's exponent", exponent, this.exponents));
    if (known) return known;
    const tap = new Divider(this, `tap${exponent}`, this.oscillator, 2 ** exponent);
    tap.restart({ first: this.untilCarry(2 ** exponent) });
    this.taps.set(exponent, tap);
    return tap;
  }

  /** As TBR does, and as the chip does at power-on and on entering stop mode. */
  clear(): void {
    for (const tap of this.taps.values()) tap.restart();
    this.alignInterval();
    this.cleared.notify();
  }

  /** No reset but power-on clears the counter. */
  override reset(fill?: () => number): void {
    super.reset(fill);
    this.interval.reset();
    this.alignInterval();
  }

  private controlWritten(): void {
    const { TBIF, TBR, TBC } = this.tbtc.fields;
    if (!TBR.written) {
      this.withdraw(TBIF);
      this.clear();
    } else if (TBC.changed) this.alignInterval();
  }

  private alignInterval(): void {
    const period = 2 ** this.intervals[this.tbtc.fields.TBC.value];
    this.interval.start(period - 1, period - this.untilCarry(period));
  }

  /** The oscillations until the next carry out of the bit that has this period. */
  private untilCarry(period: number): number {
    return this.allBits.remaining % period || period;
  }
}
