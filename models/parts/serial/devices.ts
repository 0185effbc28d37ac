import { checkOptions, checkValue, Module, option, PinwaveError, Power } from 'pinwave';
import type {
  Frequency,
  OptionRules,
  PartSummary,
  PartView,
  Pin,
  PowerOptions,
  Scope,
  Signal,
} from 'pinwave';
import { BUS_PROTOCOL, inHex } from './bus-checks';
import { I2C_ADDRESS, I2C_PIN, I2cTarget } from './i2c-target';
import { I2C_FREQUENCY } from './i2c-timing';
import { InjectedFault } from './injected-fault';
import {
  RegisterTable,
  TABLE_OPTIONS,
  type DeviceRegister,
  type RegisterTableOptions,
} from './register-table';
import { SPI_MODE, SpiTarget, type SpiWord } from './spi-target';
import { SPI_TIMING, type SpiMode, type SpiTiming } from './spi-timing';

/** What the bytes at the head of a transfer ask for. */
export interface RegisterRequest {
  /** The address of the first register. */
  readonly address: number;
  /** On SPI, whether it is a read. */
  readonly read?: boolean;
  /** Whether the address moves on after each register, in place of `autoIncrement`. */
  readonly increment?: boolean;
}

/** What an `I2cDevice` and an `SpiDevice` both take. */
export interface DeviceOptions<Name extends string = string> extends RegisterTableOptions<Name> {
  /** How many bytes choose the register, with the high one first; 1 by default. */
  readonly headerBytes?: 1 | 2 | 3 | 4;
  /**
   * Interprets the header bytes. Returning `undefined` leaves the transfer to another part. By default they are the
   * address, and on SPI their top bit is 1 for a read.
   */
  readonly decode?: (header: number) => RegisterRequest | undefined;
  /** The ratings of its supply pins. */
  readonly supply?: PowerOptions;
}

/** A register table, and its place on an I2C bus. */
export interface I2cDeviceOptions<Name extends string = string> extends DeviceOptions<Name> {
  /** The bus address in seven bits, without the read bit, or a function that reads it from address pins. */
  readonly address: number | (() => number);
  /** Chooses the timing limits of the bus: those of 100 kHz, 400 kHz or 1 MHz, in hertz; 400 kHz by default. */
  readonly maxFrequency?: Frequency;
}

/** A register table, and its clocking on an SPI bus. */
export interface SpiDeviceOptions<Name extends string = string> extends DeviceOptions<Name> {
  /** The SPI mode; 0 by default. A part may accept both 0 and 3, or both 1 and 2. */
  readonly mode?: SpiMode | readonly SpiMode[];
  /** The shortest times that the part allows; 1 ns each by default. */
  readonly timing?: SpiTiming;
}

const OPTIONS: OptionRules<DeviceOptions> = {
  ...TABLE_OPTIONS,
  headerBytes: option.oneOf(1, 2, 3, 4),
  decode: option.callback,
  supply: option.rule(
    'an object such as { minVolts: 2.7, maxVolts: 3.6 }',
    (value) => value instanceof Object && typeof value === 'object',
  ),
};
const I2C_OPTIONS: OptionRules<I2cDeviceOptions> = {
  ...OPTIONS,
  address: option.required(option.either(I2C_ADDRESS, option.callback)),
  maxFrequency: I2C_FREQUENCY,
};
const SPI_OPTIONS: OptionRules<SpiDeviceOptions> = { ...OPTIONS, mode: SPI_MODE, timing: SPI_TIMING };
const REQUEST = option.object({
  address: option.required(option.whole({ min: 0 })),
  read: option.boolean,
  increment: option.boolean,
} satisfies OptionRules<RegisterRequest>);

/** Moves the table's pointer as a header asks. */
function follow(part: Scope, table: RegisterTable<string>, request: RegisterRequest | undefined): boolean {
  if (request === undefined) return false;
  const { address, increment } = checkValue(part, 'what decode gives', request, REQUEST);
  table.point(address, increment);
  return true;
}

/** What the devices share: a register table that a loss of power resets, and that shows in the tools. */
abstract class Device<Name extends string> extends Module {
  #table!: RegisterTable<Name>;

  /** What each register stores. A scenario may write them, read-only or not. */
  get registers(): Readonly<Record<Name, Signal<number>>> {
    return this.#table.signals;
  }

  /** @internal */
  view(): PartView {
    return this.#table.view();
  }

  /** @internal */
  summary(): PartSummary {
    return { title: 'holds', lines: this.#table.describe() };
  }

  override inspect(): Record<string, unknown> {
    return { values: this.#table.values };
  }

  /** @internal */
  protected buildRegisterTable(
    options: DeviceOptions<Name>,
    power: Power,
    addressBits: number,
  ): RegisterTable<Name> {
    this.on(power.powered$, () => this.#table.reset());
    this.#table = new RegisterTable(this, options);
    for (const [name, { address }] of Object.entries<DeviceRegister>(options.registers)) {
      if (options.decode || address < 2 ** addressBits) continue;
      const reach = `the header has ${addressBits} bits for an address; give headerBytes or decode`;
      throw new PinwaveError(`${this.path}: nothing reaches ${name} at ${inHex(address)}, since ${reach}`);
    }
    return this.#table;
  }
}

/** A part on an I2C bus that is a table of registers behind a pointer. */
export class I2cDevice<Name extends string = string> extends Device<Name> {
  /** The lines of the bus, and the optional supply pins. */
  readonly pins: Readonly<Record<'SDA' | 'SCL' | 'VCC' | 'GND', Pin>>;
  readonly #fault = new InjectedFault(this, 'no-acknowledge');

  constructor(parent: Scope, name: string, options: I2cDeviceOptions<Name>) {
    super(parent, name);
    const {
      address,
      maxFrequency,
      supply,
      headerBytes = 1,
      decode,
    } = checkOptions(this, options, I2C_OPTIONS, I2cDevice);
    const power = new Power(this, supply);
    this.pins = power.addPins({ SDA: this.pin('SDA', I2C_PIN), SCL: this.pin('SCL', I2C_PIN) });
    const table = this.buildRegisterTable(options, power, 8 * headerBytes);
    let header = 0;
    const target: I2cTarget = new I2cTarget(this.pins, {
      maxFrequency,
      power,
      address: typeof address === 'number' ? address : (called) => called === address(),
      start: () => this.#fault.kind === 'none',
      write: (byte, index) => {
        if (index >= headerBytes) return table.write(byte);
        header = index === 0 ? byte : header * 0x100 + byte;
        return index < headerBytes - 1 || follow(this, table, decode ? decode(header) : { address: header });
      },
      read: () => {
        target.stretch(table.stretch);
        const byte = table.peek();
        table.taken();
        return byte;
      },
      end: () => table.end(),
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
}

/** A part on an SPI bus that is a table of registers: each transfer is a header, and then data in or out. */
export class SpiDevice<Name extends string = string> extends Device<Name> {
  /** The lines of the bus, and the optional supply pins. */
  readonly pins: Readonly<Record<'nCS' | 'SCK' | 'SDI' | 'SDO' | 'VCC' | 'GND', Pin>>;

  constructor(parent: Scope, name: string, options: SpiDeviceOptions<Name>) {
    super(parent, name);
    const { mode, timing, supply, headerBytes = 1 } = checkOptions(this, options, SPI_OPTIONS, SpiDevice);
    const power = new Power(this, supply);
    const { nCS, SCK, SDI, SDO } = (this.pins = power.addPins({
      nCS: this.pin('nCS'),
      SCK: this.pin('SCK'),
      SDI: this.pin('SDI'),
      SDO: this.pin('SDO', { optional: true }),
    }));
    const table = this.buildRegisterTable(options, power, 8 * headerBytes - 1);
    if (Object.values<DeviceRegister>(options.registers).some(({ stretch }) => stretch)) {
      throw new PinwaveError(
        `${this.path}: a register has a stretch, but a part on SPI cannot hold the clock`,
      );
    }
    const end = (strayBits: number) => {
      table.end();
      if (strayBits > 0)
        this.report(BUS_PROTOCOL, `${this.path}: nCS rises after ${strayBits} of a byte's 8 bits`);
    };
    new SpiTarget(
      { CS: nCS, SCK, SDI, SDO },
      { mode, timing, power, transfer: () => this.#serve(table, options), end },
    );
  }

  *#serve(
    table: RegisterTable<Name>,
    { headerBytes = 1, decode }: DeviceOptions<Name>,
  ): Generator<SpiWord, void, number> {
    let header = 0;
    for (let n = 0; n < headerBytes; n++) header = header * 0x100 + (yield { send: 0 });
    const readBit = 2 ** (8 * headerBytes - 1);
    const request = decode ? decode(header) : { address: header % readBit, read: header >= readBit };
    if (!follow(this, table, request)) return;
    for (;;) {
      if (request?.read) {
        yield { send: () => table.peek(), ignoreInput: true };
        table.taken();
      } else table.write(yield { send: 0 });
    }
  }
}
