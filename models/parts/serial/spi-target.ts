import { checkOptions, checkValue, option } from 'pinwave';
import type { Bit, OptionRules, Pin, Power, Scope, Time } from 'pinwave';
import { BUS_PROTOCOL, LONG_AGO, pinsNamed, POWER, TimingChecks } from './bus-checks';
import {
  nameIntervals,
  samplesOnRise,
  SHORTEST,
  SPI_TIMING,
  type SpiMode,
  type SpiTiming,
} from './spi-timing';

/** A group of clock pulses within an SPI transfer, and what the part sends during them. */
export interface SpiWord {
  /** The number of bits, from 1 to 32; 8 by default. */
  readonly bits?: number;
  /** The value to send, without which the output floats. A function is called at the edge that puts out the first bit. */
  readonly send?: number | (() => number);
  /** Whether the input is ignored during this word, so that it may float; false by default. */
  readonly ignoreInput?: boolean;
}

/** A part's clocking, and what it does with the words of a transfer. */
export interface SpiTargetOptions {
  /**
   * The SPI mode; 0 by default. A part may accept both 0 and 3, or both 1 and 2. Microwire samples and answers on
   * the same rising edge.
   */
  readonly mode?: SpiMode | readonly SpiMode[] | 'microwire';
  /** Whether each word begins with its least significant bit; false by default. */
  readonly lsbFirst?: boolean;
  /** The level of CS that selects the part; 0 by default. */
  readonly selectLevel?: Bit;
  /**
   * The shortest times that the part allows. A function is called at each select, for limits that depend on the
   * supply.
   */
  readonly timing?: SpiTiming | (() => SpiTiming);
  /** The part's supply, whose loss ends a transfer. */
  readonly power?: Power;
  /** Runs from each select on. It yields a word, and is given the bits that came in, at the edge that samples the last. */
  readonly transfer: () => Generator<SpiWord, void, number>;
  /** Called when the part is deselected, with the number of bits of any unfinished word. */
  readonly end?: (strayBits: number) => void;
}

/** A part's pins on an SPI bus. At least one of the two data pins is needed. */
type SpiPins = { readonly CS: Pin; readonly SCK: Pin; readonly SDI?: Pin; readonly SDO?: Pin };

const MODE = option.oneOf(0, 1, 2, 3);

export const SPI_MODE = option.rule('0, 1, 2, 3, [0, 3] or [1, 2]', (value) => {
  const modes = [value].flat() as SpiMode[];
  return modes.every(MODE.accepts) && new Set(modes.map(samplesOnRise)).size === 1;
});

const OPTIONS: OptionRules<SpiTargetOptions> = {
  mode: option.either(SPI_MODE, option.oneOf('microwire')),
  lsbFirst: option.boolean,
  selectLevel: option.oneOf(0, 1),
  timing: option.either(SPI_TIMING, option.callback),
  power: POWER,
  transfer: option.required(option.callback),
  end: option.callback,
};
const DATA = option.whole();
const WORD = option.object({
  bits: option.whole({ min: 1, max: 32 }),
  send: option.either(DATA, option.callback),
  ignoreInput: option.boolean,
});
const GENERATOR = option.rule(
  'a generator, as from function* () {}',
  (value) => value instanceof Object && 'next' in value,
);

/** The SPI side of a part: it follows the bus on the part's pins, and runs the part's `transfer` at each select. */
export class SpiTarget {
  readonly #part: Scope;
  readonly #pins: SpiPins;
  readonly #options: SpiTargetOptions;
  readonly #modes: readonly SpiMode[];
  /** The clock's level after the edge that samples. */
  readonly #samplingLevel: Bit;
  readonly #checks: TimingChecks;
  readonly #intervals: Record<keyof SpiTiming, string>;
  readonly #last = { clock: [LONG_AGO, LONG_AGO], data: LONG_AGO, sample: LONG_AGO, select: LONG_AGO };
  #timing = SHORTEST;
  #clock: Bit | undefined;
  /** While the part is selected. */
  #transfer: Generator<SpiWord, void, number> | undefined;
  #idleLevel: Bit | undefined;
  #samples = 0;
  /** Undefined once the transfer has returned. */
  #word: SpiWord | undefined;
  #count = 0;
  #received = 0;
  #sending: number | undefined;

  constructor(pins: SpiPins, options: SpiTargetOptions) {
    const data = (['SDI', 'SDO'] as const).filter((name) => pins?.[name] !== undefined);
    const rule = pinsNamed('CS', 'SCK', ...(data.length > 0 ? data : ['SDI or SDO']));
    const { CS, SCK } = checkValue('SpiTarget', 'its first argument', pins, rule);
    const part = (this.#part = CS.owner);
    const { mode = 0, power } = (this.#options = checkOptions(part, options, OPTIONS));
    this.#pins = pins;
    this.#modes = mode === 'microwire' ? [0, 3] : [mode].flat();
    this.#samplingLevel = samplesOnRise(this.#modes[0]) ? 1 : 0;
    this.#checks = new TimingChecks(part);
    this.#intervals = nameIntervals(
      { select: CS.name, clock: SCK.name, data: pins.SDI?.name },
      this.#samplingLevel,
    );
    // A line that is driven for the first time makes no pulse.
    part.on(SCK.level$, (level) => level !== 'x' && (this.#clock ??= level));
    part.on(SCK.edge$, (level) => level !== this.#clock && this.#clockEdge(level));
    part.on(CS.edge$, () => this.#selectEdge());
    if (pins.SDI) part.on(pins.SDI.edge$, () => this.#dataEdge());
    if (power) part.on(power.powered$, () => this.#restart());
  }

  #checkTime(limit: keyof SpiTiming, since: Time): void {
    this.#checks.atLeast(this.#timing[limit], since, this.#intervals[limit]);
  }

  #selectEdge(): void {
    const last = this.#last;
    this.#followSelect();
    if (this.#transfer) this.#checkTime('deselect', last.select);
    last.select = this.#part.now();
    if (this.#transfer && last.clock[this.#samplingLevel] === last.select)
      this.#checkTime('select', last.select);
  }

  #followSelect(): void {
    const { level } = this.#pins.CS;
    const { selectLevel = 0, end } = this.#options;
    if (level === 'x') return;
    if (level === selectLevel) return this.#transfer ? undefined : this.#select();
    if (!this.#transfer) return;
    this.#leave();
    // Firmware that sets up its pins one by one can make a lone edge, which is no transfer.
    end?.(this.#samples > 1 ? this.#count : 0);
  }

  #select(): void {
    const { timing, transfer, mode } = this.#options;
    this.#timing = { ...SHORTEST, ...(typeof timing === 'function' ? timing() : timing) };
    this.#last.clock.fill(LONG_AGO);
    this.#idleLevel = this.#clock;
    this.#samples = 0;
    this.#transfer = checkValue(this.#part, 'what transfer gives', transfer(), GENERATOR);
    this.#nextWord();
    if (this.#clock !== this.#samplingLevel || mode === 'microwire') this.#putOut();
  }

  #restart(): void {
    this.#leave();
    const { level } = this.#pins.SCK;
    this.#clock = level === 'x' ? undefined : level;
  }

  #leave(): void {
    this.#transfer = this.#word = undefined;
    this.#pins.SDO?.write('z');
  }

  #clockEdge(level: Bit): void {
    const samples = level === this.#samplingLevel;
    if (samples) this.#pins.CS.read();
    // CS may have moved in this very delta cycle, or have been active from the start.
    this.#followSelect();
    this.#clock = level;
    if (!this.#transfer) return;
    const { clock } = this.#last;
    this.#checkTime(level === 1 ? 'low' : 'high', clock[1 - level]);
    this.#checkTime('period', clock[level]);
    if (samples && ++this.#samples === 2) this.#checkIdleLevel();
    clock[level] = this.#part.now();
    if (samples) this.#checkTime('select', this.#last.select);
    if (samples) this.#sample();
    if (samples === (this.#options.mode === 'microwire')) this.#putOut();
  }

  #checkIdleLevel(): void {
    const idle = this.#idleLevel;
    if (idle === undefined || this.#modes.some((mode) => mode >> 1 === idle)) return;
    const [level, other] = idle === 1 ? ['high', 'low'] : ['low', 'high'];
    const fault = `${this.#pins.SCK.name} is ${level} at the select, and in mode ${this.#modes[0]} it idles ${other}`;
    this.#part.report(BUS_PROTOCOL, `${this.#part.path}: ${fault}`);
  }

  #dataEdge(): void {
    if (this.#transfer && !this.#word?.ignoreInput) this.#checkTime('hold', this.#last.sample);
    this.#last.data = this.#part.now();
  }

  #sample(): void {
    const { SDI } = this.#pins;
    if (!this.#word) return;
    const { bits = 8, ignoreInput } = this.#word;
    if (SDI && !ignoreInput) {
      this.#checkTime('setup', this.#last.data);
      this.#last.sample = this.#part.now();
      this.#received += SDI.read() * 2 ** this.#place();
    }
    if (++this.#count === bits) this.#nextWord();
  }

  #nextWord(): void {
    const step = this.#transfer?.next(this.#received);
    this.#word = step?.done === false ? checkValue(this.#part, 'a word', step.value, WORD) : undefined;
    this.#count = this.#received = 0;
    this.#sending = undefined;
  }

  #putOut(): void {
    const send = this.#word?.send;
    if (send === undefined) return this.#pins.SDO?.write('z');
    this.#sending ??=
      typeof send === 'number' ? send : checkValue(this.#part, 'what send gives', send(), DATA);
    this.#pins.SDO?.write(((this.#sending >> this.#place()) & 1) as Bit);
  }

  /** The position of the present bit in its word. */
  #place(): number {
    return this.#options.lsbFirst ? this.#count : (this.#word?.bits ?? 8) - 1 - this.#count;
  }
}
