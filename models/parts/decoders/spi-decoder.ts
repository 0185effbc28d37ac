import type { Draft } from 'immer';
import { checkOptions, checkValue, hex, option, PinwaveError, ProtocolDecoder } from 'pinwave';
import type { Bit, DecodedLine, OptionRules, Pin, ProtocolFault, Time, Transaction } from 'pinwave';
import { PIN } from '../rules';
import { LONG_AGO, TimingChecks } from '../serial/bus-checks';
import { nameIntervals, samplesOnRise, SHORTEST, SPI_TIMING } from '../serial/spi-timing';
import type { SpiMode, SpiTiming } from '../serial/spi-timing';
import { lacksPullUp, missingPullUp, noLevel, refuseParent } from './lines';

/** The format of an SPI bus, and the timing limits that an `SpiDecoder` checks. */
export interface SpiDecoderOptions {
  /** The SPI mode, which is twice the clock's idle level plus its phase; 0 by default. */
  readonly mode?: SpiMode;
  /** The length of a word, from 1 to 32; 8 by default. */
  readonly bits?: number;
  /** Whether each word begins with its least significant bit; false by default. */
  readonly lsbFirst?: boolean;
  /** The level of CS that selects; 0 by default. */
  readonly selectLevel?: Bit;
  /** The shortest times that are allowed. The setup and the hold are those of MOSI. */
  readonly timing?: SpiTiming;
}

/** The words under one select, or a single word on a bus without CS. */
export interface SpiTransaction extends Transaction {
  /**
   * The words on MOSI. A word is undefined if the line had no level at one of its bits. A line that was left out
   * has no words.
   */
  readonly mosi: readonly (number | undefined)[];
  /** The words on MISO, in the same form. */
  readonly miso: readonly (number | undefined)[];
}

type Details = Draft<Omit<SpiTransaction, keyof Transaction>>;
/** The lines of an SPI bus. At least one of the two data lines is needed. */
type SpiPins = { readonly SCK: Pin; readonly MOSI?: Pin; readonly MISO?: Pin; readonly CS?: Pin };

interface DataLine {
  readonly role: 'mosi' | 'miso';
  readonly line: DecodedLine;
  /** The bits so far; NaN once one had no level. */
  word: number;
}

const PINS = option.object({ SCK: option.required(PIN), MOSI: PIN, MISO: PIN, CS: PIN });
const OPTIONS: OptionRules<SpiDecoderOptions> = {
  mode: option.oneOf(0, 1, 2, 3),
  bits: option.whole({ min: 1, max: 32 }),
  lsbFirst: option.boolean,
  selectLevel: option.oneOf(0, 1),
  timing: SPI_TIMING,
};

/** So many edges of CS or of MOSI before the first word look like those of a clock. */
const EDGES_OF_A_CLOCK = 16;

/** Listens to an SPI bus. It needs SCK and at least one of MOSI and MISO. */
export class SpiDecoder extends ProtocolDecoder<SpiTransaction> {
  readonly #sck: DecodedLine;
  readonly #cs: DecodedLine | undefined;
  readonly #data: readonly DataLine[];
  readonly #format: Required<Omit<SpiDecoderOptions, 'timing'>>;
  readonly #timing: Required<SpiTiming>;
  /** The clock's level after the edge that samples. */
  readonly #samplingLevel: Bit;
  readonly #intervals: Record<keyof SpiTiming, string>;
  readonly #checks = new TimingChecks(this.sim, (fault, limit) => this.#fault('timing', fault, limit));
  readonly #last = { clock: [LONG_AGO, LONG_AGO], data: LONG_AGO, select: LONG_AGO };
  /** Firmware that sets up its pins one by one can make a lone edge, so a transaction opens at its second bit. */
  readonly #earlyFaults = new Map<string, [ProtocolFault['kind'], string]>();
  /** Until the first transaction, the edges of CS, and those of MOSI under the select. */
  #edgesWithoutWord: Record<'CS' | 'MOSI', number> | undefined = { CS: 0, MOSI: 0 };
  #transaction: Details | undefined;
  #selected: boolean;
  #count = 0;
  #wordStart: Time = 0;

  constructor(pins: SpiPins, options?: SpiDecoderOptions) {
    refuseParent('SpiDecoder', pins);
    const { SCK, MOSI, MISO, CS } = checkValue('SpiDecoder', 'pins', pins, PINS);
    if (!MOSI && !MISO) throw new PinwaveError('SpiDecoder needs the pin MOSI, MISO or both');
    const {
      mode = 0,
      bits = 8,
      lsbFirst = false,
      selectLevel = 0,
      timing,
    } = checkOptions('SpiDecoder', options, OPTIONS);
    super('SPI', CS ?? SCK);
    this.#sck = this.line(SCK);
    this.#cs = CS && this.line(CS);
    this.#data = (
      [
        ['mosi', MOSI],
        ['miso', MISO],
      ] as const
    ).flatMap(([role, pin]) => (pin ? { role, line: this.line(pin), word: 0 } : []));
    this.#format = { mode, bits, lsbFirst, selectLevel };
    this.#timing = { ...SHORTEST, ...timing };
    this.#samplingLevel = samplesOnRise(mode) ? 1 : 0;
    this.#intervals = nameIntervals({ select: 'CS', clock: 'SCK', data: 'MOSI' }, this.#samplingLevel);
    this.#selected = this.#isSelected;
    if (this.#selected) this.#last.select = CS ? this.sim.now() : LONG_AGO;
  }

  /** Follows the clock and the chip select, and samples the data lines. */
  protected decode(): void {
    const [sck, cs] = [this.#sck, this.#cs];
    if (cs && lacksPullUp(cs) && this.#format.selectLevel === 0) this.flag('level', missingPullUp(cs));
    if (this.#isSelected !== this.#selected) {
      this.#selected = !this.#selected;
      if (this.#selected) this.#select();
      else this.#deselect();
      this.#last.select = this.sim.now();
      this.#suspectSwap('CS');
    }
    for (const data of this.#data) if (data.line.edge !== undefined) this.#dataEdge(data);
    if (!this.#selected) return;
    if (lacksPullUp(sck)) this.flag('level', missingPullUp(sck));
    if (sck.edge !== undefined) this.#clockEdge(sck.edge);
  }

  get #isSelected(): boolean {
    return !this.#cs || (this.#cs.bit === this.#format.selectLevel && !this.#cs.floats);
  }

  #fault(kind: ProtocolFault['kind'], message: string, rule = message): void {
    if (this.#transaction) this.flag(kind, message, rule);
    else if (!this.#earlyFaults.has(rule)) this.#earlyFaults.set(rule, [kind, message]);
  }

  #suspectSwap(line: 'CS' | 'MOSI'): void {
    if (!this.#edgesWithoutWord || ++this.#edgesWithoutWord[line] < EDGES_OF_A_CLOCK) return;
    this.flag('framing', `${line} pulses like a clock, and no word comes: are ${line} and SCK swapped?`);
  }

  #checkTime(limit: keyof SpiTiming, since: Time): void {
    this.#checks.atLeast(this.#timing[limit], since, this.#intervals[limit]);
  }

  #select(): void {
    const { mode } = this.#format;
    const { level, edge } = this.#sck;
    this.#checkTime('deselect', this.#last.select);
    this.#last.clock.fill(LONG_AGO);
    // A select that is active from the start comes before the clock is set up.
    if (this.#cs?.edge === undefined || edge !== undefined || level !== 1 - (mode >> 1)) return;
    const [seen, idle] = level === 1 ? ['high', 'low'] : ['low', 'high'];
    this.#fault('framing', `SCK is ${seen} at the select, and in mode ${mode} it idles ${idle}`);
  }

  #deselect(): void {
    if (this.#transaction && this.#count > 0) {
      this.flag('framing', `the select ends after ${this.#count} of a word's ${this.#format.bits} bits`);
      this.annotate(this.#wordStart, `${this.#count} of ${this.#format.bits} bits`);
    }
    this.#close();
  }

  #close(): void {
    this.#transaction = undefined;
    this.#count = 0;
    this.#earlyFaults.clear();
    this.finish();
  }

  #dataEdge({ role }: DataLine): void {
    const { mode } = this.#format;
    const { bit, edge } = this.#sck;
    if (role === 'mosi') this.#last.data = this.sim.now();
    if (!this.#selected) return;
    const question = `is the bus in mode ${mode ^ 1}, not ${mode}?`;
    const lastSample = this.#last.clock[this.#samplingLevel];
    if (edge === this.#samplingLevel) {
      return this.#fault('timing', `${role.toUpperCase()} changes at the edge that samples it: ${question}`);
    }
    if (role === 'miso') return;
    this.#suspectSwap('MOSI');
    this.#checkTime('hold', lastSample);
    // Firmware that moves one pin at a time in the other phase breaks no limit, but gets shifted data.
    if (mode % 2 === 0 && bit === this.#samplingLevel && lastSample !== LONG_AGO) {
      this.#fault('timing', `MOSI changes in the middle of a clock pulse: ${question}`);
    }
  }

  #clockEdge(level: Bit): void {
    const { clock } = this.#last;
    this.#checkTime(level === 1 ? 'low' : 'high', clock[1 - level]);
    this.#checkTime('period', clock[level]);
    clock[level] = this.sim.now();
    if (level === this.#samplingLevel) this.#sample();
  }

  #sample(): void {
    const { bits, lsbFirst } = this.#format;
    const now = this.sim.now();
    this.#checkTime('select', this.#last.select);
    if (this.#last.data < now) this.#checkTime('setup', this.#last.data);
    if (this.#count === 0) this.#wordStart = now;
    const weight = 2 ** (lsbFirst ? this.#count : bits - 1 - this.#count);
    for (const data of this.#data) {
      const { role, line } = data;
      // A part lets MISO float while it has nothing to say.
      if (line.level === 'x' && !(role === 'miso' && line.floats)) this.#fault('level', noLevel(line));
      data.word = (this.#count === 0 ? 0 : data.word) + (line.level === 'x' ? NaN : line.level * weight);
    }
    if (++this.#count < Math.min(2, bits)) return;
    const transaction = this.#transaction ?? this.#open();
    if (this.#count === bits) this.#takeWords(transaction);
  }

  #open(): Details {
    this.#edgesWithoutWord = undefined;
    const start = this.#cs ? this.#last.select : this.#wordStart;
    this.#transaction = this.begin<Details>(start, { mosi: [], miso: [] });
    for (const [rule, [kind, message]] of this.#earlyFaults) this.flag(kind, message, rule);
    return this.#transaction;
  }

  #takeWords(transaction: Details): void {
    const digits = Math.ceil(this.#format.bits / 4);
    const texts = this.#data.map(({ role, word }) => {
      const value = Number.isNaN(word) ? undefined : word;
      transaction[role].push(value);
      return value === undefined ? '-'.repeat(digits) : hex(value, digits);
    });
    this.annotate(this.#wordStart, texts.join('/'));
    this.#count = 0;
    if (!this.#cs) this.#close();
  }
}
