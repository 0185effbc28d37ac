import {
  checkOptions,
  checkValue,
  declareDiagnostic,
  hex,
  Module,
  ms,
  option,
  PinwaveError,
  type Duration,
  type OptionRules,
  type PartSummary,
  type PartView,
  type Power,
  type ReadonlySignal,
  type Scope,
} from 'pinwave';

/** What an EEPROM holds at first, and how long it takes to write. */
export interface EepromOptions {
  /** The first cells; the rest are erased, to all ones. */
  readonly contents?: Iterable<number>;
  /** The length of a write cycle in nanoseconds; 5 ms by default. */
  readonly writeTime?: Duration;
}

const CELLS = option.rule(
  'a list of numbers',
  (value) => typeof value === 'object' && Symbol.iterator in Object(value),
);
export const EEPROM_OPTIONS: OptionRules<EepromOptions> = { contents: CELLS, writeTime: option.duration };

export const WRITE_PROTECTED = declareDiagnostic({
  code: 'eeprom-write-protected',
  source: 'Parts',
  cause: 'A 93C46 receives a write or an erase without EWEN, or a 24Cxx receives a write while WP is high',
  effect: 'The cells keep their old contents',
});

const POWER_LOST = declareDiagnostic({
  code: 'eeprom-power-lost',
  source: 'Parts',
  cause: "An EEPROM's supply fails during a write cycle",
  effect: 'The cells keep their old contents, although those of a real part could hold anything',
});

const BITS_PER_ROW = 128;
const MOST_ROWS = 32;

interface Row {
  readonly address: number;
  readonly cells: readonly number[];
}

/** The rows of a memory that are not erased. */
function writtenRows(cells: readonly number[], bits: number): Row[] {
  const perRow = BITS_PER_ROW / bits;
  const rows: Row[] = [];
  for (let address = 0; address < cells.length; address += perRow) {
    const row = cells.slice(address, address + perRow);
    if (row.some((cell) => cell !== 2 ** bits - 1)) rows.push({ address, cells: row });
  }
  return rows;
}

export type Writes = ReadonlyMap<number, number>;

/** What the serial EEPROMs share: cells, and a write cycle that times itself. */
export abstract class Eeprom extends Module {
  readonly #busy = this.signal('busy', false);
  /** True during a write cycle. The cells change at its end. */
  readonly busy: ReadonlySignal<boolean> = this.#busy;
  /** @internal */
  protected readonly erased: number;
  readonly #cells: number[];
  readonly #bits: number;
  /** Kept until a cell changes, because the workbench asks many times a second. */
  #rows: readonly Row[] | undefined;
  readonly #writeTime: Duration;
  readonly #cycle = this.timer(() => this.#finish());
  #writes: Writes = new Map();

  protected constructor(
    parent: Scope,
    name: string,
    { size, bits }: { size: number; bits: number },
    options: EepromOptions,
  ) {
    super(parent, name);
    const { contents = [], writeTime = ms(5) } = checkOptions(this, options, EEPROM_OPTIONS, Eeprom);
    this.erased = 2 ** bits - 1;
    const given = [...contents];
    checkValue(this, 'the length of contents', given.length, option.whole({ max: size }));
    const cell = option.whole({ min: 0, max: this.erased });
    given.forEach((value, address) => checkValue(this, `contents[${address}]`, value, cell));
    this.#cells = Array.from({ length: size }, (_, address) => given[address] ?? this.erased);
    this.#bits = bits;
    this.#writeTime = writeTime;
  }

  /** The cells, by address. */
  get contents(): readonly number[] {
    return this.#cells;
  }

  /** Changes the cells from an address on, at once and without a write cycle, as a device programmer would. */
  setContents(address: number, values: Iterable<number>): void {
    const given = [...checkValue(this, 'the values', values, CELLS)];
    const { length } = this.#cells;
    checkValue(this, 'the address', address, option.whole({ min: 0 }));
    if (address + given.length > length) {
      throw new PinwaveError(
        `${this.path} has no cell ${hex(Math.max(address, length), 2)}H; its last is ${hex(length - 1, 2)}H`,
      );
    }
    for (const value of given)
      checkValue(this, 'each value', value, option.whole({ min: 0, max: this.erased }));
    this.#store(given.map((value, n) => [address + n, value]));
  }

  /** @internal */
  summary(): PartSummary {
    const rows = this.#writtenRows;
    const digits = hex(this.#cells.length - 1, 2).length;
    const dump = ({ address, cells }: Row) =>
      `${hex(address, digits)}  ${cells.map((cell) => hex(cell, this.#bits / 4)).join(' ')}`;
    const lines = rows.slice(0, MOST_ROWS).map(dump);
    if (rows.length > MOST_ROWS) lines.push(`and ${rows.length - MOST_ROWS} more rows`);
    const state = lines.length > 0 ? 'holds' : 'is erased';
    return { title: this.#busy.value ? `is in a write cycle, and still ${state}` : state, lines };
  }

  /** @internal */
  view(): PartView {
    const [written, bits] = [this.#writtenRows, this.#bits];
    const firstRow = { address: 0, cells: this.#cells.slice(0, BITS_PER_ROW / bits) };
    const rows = written.length > 0 ? written.slice(0, MOST_ROWS) : [firstRow];
    const rest =
      written.length > MOST_ROWS ? `${written.length - MOST_ROWS} more rows` : 'the rest is erased';
    return {
      readings: [`${this.#cells.length} × ${bits} bits`, this.busy.value ? 'writing' : rest],
      controls: [{ kind: 'memory', label: 'Contents', bits, rows, set: 'setContents' }],
    };
  }

  override inspect(): Record<string, unknown> {
    return { contents: [...this.#cells] };
  }

  /** @internal */
  protected program(writes: Writes): void {
    this.#busy.write(true);
    this.#writes = writes;
    this.#cycle.after(this.#writeTime);
  }

  /** @internal */
  protected abortWritesWithout(power: Power): void {
    this.on(power.powered$, () => {
      if (!this.#cycle.pending) return;
      this.#cycle.cancel();
      this.#busy.write(false);
      this.report(POWER_LOST, `${this.path} loses its supply during a write cycle`);
    });
  }

  get #writtenRows(): readonly Row[] {
    return (this.#rows ??= writtenRows(this.#cells, this.#bits));
  }

  #store(writes: Iterable<readonly [address: number, value: number]>): void {
    for (const [address, value] of writes) this.#cells[address] = value;
    this.#rows = undefined;
  }

  #finish(): void {
    this.#store(this.#writes);
    this.#busy.write(false);
  }
}
