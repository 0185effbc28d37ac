import { checkValue, declareDiagnostic, hex, Module, option, PinwaveError } from 'pinwave';
import type { Duration, OptionRules, PartControl, PartView, Scope, Signal } from 'pinwave';
import { BUS_PROTOCOL, inHex } from './bus-checks';

/** One row of a device's register table. */
export interface DeviceRegister {
  /** The register's address within the part. */
  readonly address: number;
  /** The register's width; 8 by default. */
  readonly bits?: 8 | 16 | 24 | 32;
  /** What it holds at power-on; 0 by default. */
  readonly reset?: number;
  /** Whether the bus cannot write it. By default that holds only for a register with `read` and without `onWrite`. */
  readonly readOnly?: boolean;
  /** The bits that a write changes; all by default. */
  readonly writeMask?: number;
  /** Computes what a read gives, which is rounded and may be negative. It must change nothing: the tools call it too. */
  readonly read?: (stored: number) => number;
  /** Called when the bus has taken the last byte, as for a flag that a read clears. */
  readonly onRead?: () => void;
  /** Called with each value that the bus writes. */
  readonly onWrite?: (value: number) => void;
  /** On I2C, the nanoseconds for which SCL is held low before a read; none by default. */
  readonly stretch?: Duration;
}

/** The registers of an `I2cDevice` or an `SpiDevice`, and how a transfer moves through them. */
export interface RegisterTableOptions<Name extends string = string> {
  /** The registers, by name. */
  readonly registers: Readonly<Record<Name, DeviceRegister>>;
  /** Whether a transfer goes on to the next address, as by default. With `wrap`, the first register follows the last. */
  readonly autoIncrement?: boolean | 'wrap';
  /** Whether a wide register has one address, as by default, or one for each `byte`. */
  readonly addressing?: 'register' | 'byte';
  /** A wide register goes with its high byte first, unless this is true. */
  readonly littleEndian?: boolean;
}

const REGISTER = option.object({
  address: option.required(option.whole({ min: 0 })),
  bits: option.oneOf(8, 16, 24, 32),
  reset: option.whole(),
  readOnly: option.boolean,
  writeMask: option.whole({ min: 0 }),
  read: option.callback,
  onRead: option.callback,
  onWrite: option.callback,
  stretch: option.duration,
} satisfies OptionRules<DeviceRegister>);

export const TABLE_OPTIONS: OptionRules<RegisterTableOptions> = {
  registers: option.required(
    option.rule(
      'an object of registers by name, such as { config: { address: 1 } }',
      (value) => value instanceof Object && !Array.isArray(value) && Object.keys(value).length > 0,
    ),
  ),
  autoIncrement: option.oneOf(true, false, 'wrap'),
  addressing: option.oneOf('register', 'byte'),
  littleEndian: option.boolean,
};

const BAD_REGISTER = declareDiagnostic({
  code: 'device-register',
  source: 'Parts',
  cause:
    'An I2C or SPI device is accessed at a register that it does not have, or a read-only register is written',
  effect: 'A read returns FFH, and a write is ignored',
});

const MOST_FIELDS_IN_A_COLUMN = 4;
const NUMBER = option.rule('a number', Number.isFinite);

interface Row extends DeviceRegister {
  readonly name: string;
  readonly bytes: number;
  readonly stored: Signal<number>;
}

const wrapped = (value: number, { bytes }: Row) =>
  Number(BigInt.asUintN(8 * bytes, BigInt(Math.round(value))));

/** A device's registers, and the pointer that moves through them byte by byte. */
export class RegisterTable<Name extends string> {
  readonly signals = {} as Record<Name, Signal<number>>;
  readonly #part: Scope;
  readonly #options: RegisterTableOptions<Name>;
  readonly #rows: Row[] = [];
  readonly #byAddress = new Map<number, Row>();
  #address = 0;
  #increments = true;
  /** The next byte of the register at the pointer, in the order of the bus. */
  #offset = 0;
  /** A wide register is taken whole when a transfer comes to it, and is written whole when it leaves. */
  #latch: { value: number; written: boolean } | undefined;

  constructor(part: Scope, options: RegisterTableOptions<Name>) {
    this.#part = part;
    this.#options = options;
    // In a scope of their own, their names leave the part's free.
    const scope = new Module(part, 'registers');
    for (const [name, register] of Object.entries<DeviceRegister>(options.registers)) {
      const { bits = 8, reset = 0 } = checkValue(part, `registers.${name}`, register, REGISTER);
      checkValue(
        part,
        `registers.${name}.reset`,
        reset,
        option.whole({ min: -(2 ** (bits - 1)), max: 2 ** bits - 1 }),
      );
      const stored = (this.signals[name as Name] = scope.signal(name, reset, { width: bits }));
      this.#add({ ...register, name, bytes: bits / 8, stored });
    }
    this.#rows.sort((a, b) => a.address - b.address);
    this.point(this.#rows[0].address);
  }

  /** What a read of each register would give now. */
  get values(): Record<string, number> {
    return Object.fromEntries(this.#rows.map((row) => [row.name, this.#valueOf(row)]));
  }

  /** How long the next byte takes to get ready. */
  get stretch(): Duration {
    return (this.#latch ? undefined : this.#row?.stretch) ?? 0;
  }

  /** A field for each register that is stored, and a line for each that is computed. */
  view(): PartView {
    const computed = this.#rows.filter(({ read }) => read);
    const controls = this.#rows
      .filter(({ read }) => !read)
      .map(({ address, name, bytes, stored }): PartControl => ({
        kind: 'number',
        label: `${hex(address, 2)} ${name}`,
        value: stored.value,
        bits: 8 * bytes,
        set: `registers.${name}.write`,
      }));
    const columns = controls.length > MOST_FIELDS_IN_A_COLUMN ? 2 : 1;
    return { text: this.describe(computed).join('\n') || undefined, controls, columns };
  }

  describe(rows = this.#rows): string[] {
    const width = Math.max(...rows.map(({ name }) => name.length));
    return rows.map(
      (row) => `${hex(row.address, 2)}  ${row.name.padEnd(width)}  ${hex(this.#valueOf(row), 2 * row.bytes)}`,
    );
  }

  reset(): void {
    for (const { stored, reset = 0 } of this.#rows) stored.write(reset);
    this.point(this.#rows[0].address);
  }

  point(address: number, increments = this.#options.autoIncrement !== false): void {
    this.#address = address;
    this.#increments = increments;
    this.#latch = undefined;
    this.#offset = this.#byteAddressed ? address - (this.#row?.address ?? address) : 0;
  }

  /** The next byte. SPI puts it out before it is known to be wanted, so only `taken` has effects. */
  peek(): number {
    const row = this.#row;
    if (!row) return 0xff;
    this.#latch ??= { value: this.#valueOf(row), written: false };
    return (this.#latch.value >>> this.#shift(row)) & 0xff;
  }

  taken(): void {
    const row = this.#row;
    if (!row) this.#refuse(`is read at ${inHex(this.#address)}, where it has no register`);
    else if (this.#offset === row.bytes - 1) row.onRead?.();
    this.#advance();
  }

  write(byte: number): void {
    const row = this.#row;
    if (row) {
      const [shift, old] = [this.#shift(row), this.#latch?.value ?? row.stored.value];
      this.#latch = { value: ((old & ~(0xff << shift)) | (byte << shift)) >>> 0, written: true };
    } else this.#refuse(`is written at ${inHex(this.#address)}, where it has no register`);
    this.#advance();
  }

  /** The transfer is over. */
  end(): void {
    const row = this.#row;
    if (this.#byteAddressed) this.#store();
    else if (row && this.#latch?.written) {
      const fault = `a write to ${row.name} ends after ${this.#offset} of its ${row.bytes} bytes`;
      this.#part.report(BUS_PROTOCOL, `${this.#part.path}: ${fault}`);
    }
    this.point(this.#address, this.#increments);
  }

  get #row(): Row | undefined {
    return this.#byAddress.get(this.#address);
  }

  get #byteAddressed(): boolean {
    return this.#options.addressing === 'byte';
  }

  #add(row: Row): void {
    for (let n = 0; n < (this.#byteAddressed ? row.bytes : 1); n++) {
      const other = this.#byAddress.get(row.address + n);
      if (other) {
        const place = inHex(row.address + n);
        throw new PinwaveError(
          `${this.#part.path}: the registers ${other.name} and ${row.name} are both at ${place}`,
        );
      }
      this.#byAddress.set(row.address + n, row);
    }
    this.#rows.push(row);
  }

  #valueOf(row: Row): number {
    if (!row.read) return row.stored.value;
    return wrapped(checkValue(this.#part, `what ${row.name} reads`, row.read(row.stored.value), NUMBER), row);
  }

  #shift({ bytes }: Row): number {
    return 8 * (this.#options.littleEndian ? this.#offset : bytes - 1 - this.#offset);
  }

  #advance(): void {
    const staysInRow =
      this.#offset + 1 < (this.#row?.bytes ?? 1) && (this.#increments || !this.#byteAddressed);
    if (staysInRow) {
      this.#offset++;
      if (this.#byteAddressed) this.#address++;
      return;
    }
    this.#store();
    const wraps = this.#options.autoIncrement === 'wrap' && this.#row === this.#rows.at(-1);
    const next = wraps ? this.#rows[0].address : this.#address + 1;
    this.point(this.#increments ? next : this.#address, this.#increments);
  }

  #store(): void {
    const [row, latch] = [this.#row, this.#latch];
    if (!row || !latch?.written) return;
    const { readOnly = row.read && !row.onWrite, writeMask: mask = -1, stored } = row;
    if (readOnly) return this.#refuse(`ignores a write to ${row.name}, which is read-only`);

    const value = ((stored.value & ~mask) | (latch.value & mask)) >>> 0;
    stored.write(value);
    row.onWrite?.(value);
  }

  #refuse(what: string): void {
    this.#part.report(BAD_REGISTER, `${this.#part.path} ${what}`);
  }
}
