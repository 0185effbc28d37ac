import { checkOptions, checkValue, declareDiagnostic, option, Power, pullDown } from 'pinwave';
import type { Frequency, OptionRules, PartView, ReadonlySignal, Scope } from 'pinwave';
import { BUS_PROTOCOL } from './bus-checks';
import { Eeprom, EEPROM_OPTIONS, WRITE_PROTECTED, type EepromOptions } from './eeprom';
import { I2C_PIN, I2cTarget } from './i2c-target';
import { I2C_FREQUENCY } from './i2c-timing';
import { InjectedFault } from './injected-fault';

/** Which part of the 24C family it is. */
export interface Eeprom24CxxOptions extends EepromOptions {
  /** The capacity in bytes, from 128 for a 24C01 to 262,144 for a 24CM02; 256 by default. */
  readonly size?: number;
  /** The size of a page in bytes; by default that of Atmel's part of this capacity. */
  readonly pageSize?: number;
  /** How many bytes address a cell: by default one up to 2,048 bytes, and two above. */
  readonly addressBytes?: 1 | 2;
  /** Chooses the timing limits of the bus: those of 100 kHz, 400 kHz or 1 MHz, in hertz; 400 kHz by default. */
  readonly maxFrequency?: Frequency;
}

const DEVICE_TYPE = 0b1010_000;
/** What one address byte and the three block-select bits reach. */
const MOST_WITH_ONE_BYTE = 2048;
/** The page of the parts up to each size. */
const PAGES = [
  [256, 8],
  [2048, 16],
  [8192, 32],
  [32_768, 64],
  [65_536, 128],
];

const powerOfTwo = (min: number, max: number) =>
  option.rule(
    `a number of bytes that is a power of two from ${min} to ${max}`,
    (value) => option.whole({ min, max }).accepts(value) && Number.isInteger(Math.log2(value as number)),
  );
const SIZE = powerOfTwo(128, 262_144);
const OPTIONS: OptionRules<Eeprom24CxxOptions> = {
  ...EEPROM_OPTIONS,
  size: SIZE,
  pageSize: powerOfTwo(1, 256),
  addressBytes: option.oneOf(1, 2),
  maxFrequency: I2C_FREQUENCY,
};

const PAGE_WRAP = declareDiagnostic({
  code: 'eeprom-page-wrap',
  source: 'Parts',
  cause: 'A write to a 24Cxx runs past the end of a page',
  effect: 'The address wraps to the start of that page',
});

/** An I2C EEPROM of the 24C family. The bus needs pull-ups. */
export class Eeprom24Cxx extends Eeprom {
  readonly #power = new Power(this, { minVolts: 1.8, maxVolts: 5.5, maxPinVolts: 6.25 });
  /**
   * The bus, the address pins, write protect and the optional supply pins. `A0` to `A2` and `WP` are pulled low
   * inside.
   */
  readonly pins = this.#power.addPins({
    SDA: this.pin('SDA', I2C_PIN),
    SCL: this.pin('SCL', I2C_PIN),
    A0: this.pin('A0', { optional: true }),
    A1: this.pin('A1', { optional: true }),
    A2: this.pin('A2', { optional: true }),
    WP: this.pin('WP', { optional: true }),
  });
  readonly #address = this.signal('address', 0);
  /** The address counter: the cell after the last one that was read or written. */
  readonly address: ReadonlySignal<number> = this.#address;
  readonly #fault = new InjectedFault(this, 'no-acknowledge');
  readonly #pageSize: number;
  readonly #addressBytes: number;
  /** How many bits of the bus address select a block. They stand in for the pins from A0 up, and are the top of a cell's address. */
  readonly #blockBits: number;
  /** Where the write under way begins, as far as that has been sent. */
  #first = 0;
  #halfAddressed = false;
  #page = new Map<number, number>();

  constructor(parent: Scope, name: string, options: Eeprom24CxxOptions = {}) {
    super(parent, name, { size: SIZE.accepts(options?.size) ? Number(options.size) : 256, bits: 8 }, options);
    const {
      size = 256,
      pageSize = PAGES.find(([most]) => size <= most)?.[1] ?? 256,
      addressBytes = size > MOST_WITH_ONE_BYTE ? 2 : 1,
      maxFrequency,
    } = checkOptions(this, options, OPTIONS, Eeprom24Cxx);
    this.#pageSize = checkValue(this, 'pageSize', pageSize, option.whole({ max: size }));
    if (size > MOST_WITH_ONE_BYTE)
      checkValue(this, `addressBytes for ${size} bytes`, addressBytes, option.oneOf(2));
    this.#addressBytes = addressBytes;
    this.#blockBits = Math.max(0, Math.log2(size) - 8 * addressBytes);
    const { A0, A1, A2, WP } = this.pins;
    for (const pin of [A0, A1, A2, WP]) pin.write(pullDown(100_000));
    this.abortWritesWithout(this.#power);
    this.on(this.#power.powered$, () => this.#address.write(0));
    new I2cTarget(this.pins, {
      maxFrequency,
      power: this.#power,
      address: (address) => this.#answersTo(address),
      start: (_, address) => {
        this.#first = address % 2 ** this.#blockBits;
        return !this.busy.value && this.#fault.kind === 'none';
      },
      write: (byte, index) => this.#write(byte, index),
      read: () => this.#read(),
      end: (ending) => this.#end(ending === 'stop'),
    });
  }

  /** Makes the part leave its address unacknowledged, as if it were missing, until it is called with `'none'`. */
  injectFault(fault: 'no-acknowledge' | 'none'): void {
    this.#fault.kind = fault;
  }

  /** @internal */
  override view(): PartView {
    return this.#fault.addedTo(super.view());
  }

  #answersTo(address: number): boolean {
    const { A0, A1, A2 } = this.pins;
    if ((address & ~0b111) !== DEVICE_TYPE) return false;
    return [A0, A1, A2].every((pin, n) => n < this.#blockBits || pin.read() === ((address >> n) & 1));
  }

  #read(): number {
    const address = this.address.value;
    this.#address.write((address + 1) % this.contents.length);
    return this.contents[address];
  }

  #write(byte: number, index: number): void {
    const count = index - this.#addressBytes;
    if (count < 0) this.#first = ((this.#first << 8) | byte) % this.contents.length;
    this.#halfAddressed = count < -1;
    const offset = this.#first % this.#pageSize;
    const cell = (n: number) => this.#first - offset + ((offset + n) % this.#pageSize);
    if (count >= -1) this.#address.write(cell(count + 1));
    if (count >= 0) this.#page.set(cell(count), byte);
    if (offset + count === this.#pageSize) {
      this.report(PAGE_WRAP, `A write to ${this.path} runs past its page and wraps round within it`);
    }
  }

  #end(stopped: boolean): void {
    if (this.#halfAddressed) this.report(BUS_PROTOCOL, `${this.path} gets one address byte, and needs two`);
    this.#halfAddressed = false;
    const page = this.#page;
    this.#page = new Map();
    if (!stopped || page.size === 0) return;
    if (this.pins.WP.read() === 0) this.program(page);
    else this.report(WRITE_PROTECTED, `${this.path} ignores a write while WP is high`);
  }
}

const OPTIONS_24C02 = {
  ...OPTIONS,
  size: option.rule('256 (an Eeprom24Cxx has any size)', (size) => size === 256),
};

/** The 24Cxx of 2 kbit, with pages of 8 bytes. */
export class Eeprom24C02 extends Eeprom24Cxx {
  constructor(parent: Scope, name: string, options: Eeprom24CxxOptions = {}) {
    super(parent, name, options);
    checkOptions(this, options, OPTIONS_24C02, Eeprom24C02);
  }
}
