import { Module, ms, type Duration, type ReadonlySignal, type Scope } from 'pinwave';
import { demand, demandDuration } from '../demand';

export interface EepromOptions {
  /** The first cells; the rest are erased, to all ones. */
  readonly contents?: Iterable<number>;
  /** The length of a write cycle; 5 ms by default. */
  readonly writeTime?: Duration;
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
  readonly #writeTime: Duration;

  protected constructor(
    parent: Scope,
    name: string,
    { size, bits }: { size: number; bits: number },
    { contents = [], writeTime = ms(5) }: EepromOptions,
  ) {
    super(parent, name);
    this.erased = 2 ** bits - 1;
    const given = [...contents];
    demand(this, given.length <= size, `contents of up to ${size} cells`, given.length);
    for (const value of given) {
      demand(this, (value & this.erased) === value, `contents from 0 to ${this.erased}`, value);
    }
    this.#cells = Array.from({ length: size }, (_, address) => given[address] ?? this.erased);
    this.#writeTime = demandDuration(this, 'a write time', writeTime);
  }

  /** The cells, by address. */
  get contents(): readonly number[] {
    return this.#cells;
  }

  override inspect(): Record<string, unknown> {
    return { contents: [...this.#cells] };
  }

  /** @internal */
  protected program(writes: Writes): void {
    this.#busy.write(true);
    this.timer(() => {
      for (const [address, value] of writes) this.#cells[address] = value;
      this.#busy.write(false);
    }).after(this.#writeTime);
  }
}
