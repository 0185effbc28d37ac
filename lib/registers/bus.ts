import { hex } from '../firmware/hex';
import { PinwaveError } from '../kernel/errors';
import { option } from '../kernel/option-rules';
import { checkValue } from '../kernel/options';
import { checkParent, type Scope } from '../kernel/scope';
import { Register } from './register';

/** A stretch of the address space. */
export interface AddressRange {
  /** The first address. */
  readonly start: number;
  /** The first address past the range. */
  readonly end: number;
}

/**
 * An access that real hardware would let pass: to a vacant address, a write to ROM, a read of RAM that was never
 * written, or a read-modify-write of a write-only register.
 */
export type BusFault = 'unmapped' | 'rom-write' | 'uninitialised-read' | 'write-only-modify';

const SIZE = 0x10000;
const OPEN_BUS = 0xff;

const BOUND = option.required(option.whole({ min: 0, max: SIZE }));
const RANGE = option.object({ start: BOUND, end: BOUND });
const REGISTER = option.rule("one of a peripheral's registers", (value) => value instanceof Register);

/** A key on the chip itself: a WeakMap would keep each dead simulation until a full collection. */
const SERVED_BY = Symbol('bus');
type Served = Scope & { [SERVED_BY]?: Bus };

/** The bus that serves a scope, or else the nearest scope above it. */
export function busAbove(scope: Served): Bus | undefined {
  if (scope[SERVED_BY]) return scope[SERVED_BY];
  let bus: Bus | undefined;
  let at: Served | undefined = scope.root;
  for (const step of scope.path.split('.')) {
    bus = at?.[SERVED_BY] ?? bus;
    at = at?.children.find(({ name }) => name === step);
  }
  return bus;
}

/** A 64 KB address space of RAM, ROM and registers. */
export class Bus {
  /**
   * For a CPU's inner loop. A cell of 0 or more is a byte of RAM or ROM that can be read without the bus.
   * Anything else, RAM that was never written included, holds the complement of its byte.
   */
  readonly cells = new Int16Array(SIZE).fill(~OPEN_BUS);
  /** Set by each write, and each read that would not simply repeat. A CPU clears it to find idle loops. */
  disturbed = false;
  readonly #registers: Register[] = [];
  /** By the name in upper case, as the tools and assemblers match it. */
  readonly #named = new Map<string, Register>();
  /** The delta cycle in which its chip was built. A register from a later one would have missed the power-on. */
  #servingSince = -1;
  private readonly readers: (Register | undefined)[] = [];
  private readonly writers: (Register | undefined)[] = [];

  /** `onFault` is called at each access that is a mistake, which then goes on as it would on the chip. */
  constructor(
    /** Where RAM lies. */
    readonly ram: AddressRange,
    /** Where ROM lies. The chip fills it through `cells`. */
    readonly rom: AddressRange,
    private readonly onFault: (fault: BusFault, address: number) => void,
  ) {
    for (const [name, range] of Object.entries({ ram, rom })) {
      const { start, end } = checkValue('Bus', name, range, RANGE);
      if (end < start) throw new PinwaveError(`Bus: ${name} ends at ${end}, before its start at ${start}`);
    }
    checkValue('Bus', 'onFault', onFault, option.callback);
  }

  /** Those that are attached, by rising address. The list grows with them. */
  get registers(): readonly Register[] {
    return this.#registers;
  }

  /** From now on, attaches each register that a `Peripheral` anywhere below the chip declares. */
  serve(chip: Scope): void {
    (checkParent(chip, 'Bus.serve') as Served)[SERVED_BY] = this;
    this.#servingSince = chip.kernel.delta;
  }

  /** @internal As `attach`, for a peripheral that may not know what else is on the bus. */
  adopt(register: Register): void {
    const { owner, declaration, layout } = register;
    const { address, name } = declaration;
    const refuse = (cause: string) => new PinwaveError(`${owner.path}: ${name} at ${hex(address)}H ${cause}`);
    if (owner.kernel.delta !== this.#servingSince)
      throw refuse("comes too late. Build a chip's peripherals before the first run");
    if (this.isRam(address) || this.isRom(address))
      throw refuse(`lies in ${this.isRam(address) ? 'RAM' : 'ROM'}`);
    const present = this.writers[address];
    const takesWrites = present && (present.layout.writable | present.layout.flags) !== 0;
    if (present && !(layout.writeOnly && (present.owner === owner || !takesWrites))) {
      throw refuse(`has the address of ${present.declaration.name} in ${present.owner.path}`);
    }
    const namesake = this.#named.get(name.toUpperCase());
    if (namesake) {
      throw refuse(
        `has the name of a register in ${namesake.owner.path}. Give it another, or its block a suffix`,
      );
    }
    this.#named.set(name.toUpperCase(), register);
    this.attach(register);
  }

  /** A write-only register may share the address of one that was attached before it. */
  attach(register: Register): void {
    const { address, name } = checkValue('Bus', 'what is attached', register, REGISTER).declaration;
    if (this.isRam(address) || this.isRom(address)) throw new PinwaveError(`${name} lies in RAM or ROM`);
    const present = this.readers[address];
    if (present === register || this.writers[address] === register) return;
    if (present && !register.layout.writeOnly) {
      throw new PinwaveError(`${name} has the address of ${present.declaration.name}`);
    }
    this.readers[address] ??= register;
    this.writers[address] = register;
    let place = this.#registers.length;
    while (place > 0 && this.#registers[place - 1].declaration.address > address) place--;
    this.#registers.splice(place, 0, register);
  }

  /** The register that a read of this address reaches, if there is one. */
  registerAt(address: number): Register | undefined {
    return this.readers[address];
  }

  /** Makes all of RAM undefined, as at power-on. */
  forget(fill: () => number): void {
    for (let address = this.ram.start; address < this.ram.end; address++) this.cells[address] = ~fill();
  }

  /** What a read would give, without its effects. */
  peek(address: number): number {
    const cell = this.cells[address];
    return cell >= 0 ? cell : (this.readers[address]?.peek() ?? ~cell);
  }

  /** `mask` holds the bits that the instruction looks at. */
  read(address: number, mask: number): number {
    const cell = this.cells[address];
    if (cell >= 0) return cell;
    const register = this.readers[address];
    if (register !== undefined) return this.finishRead(register, register.peek(), mask);
    this.onFault(this.isRam(address) ? 'uninitialised-read' : 'unmapped', address);
    return ~cell;
  }

  /** The read before a change to the bits in `mask`. Setting one bit of fresh RAM is how flags are initialised: no fault. */
  readToModify(address: number, mask: number): number {
    const register = this.readers[address];
    if (register === undefined) return this.peek(address);
    if (this.writers[address]?.layout.writeOnly) this.onFault('write-only-modify', address);
    const value = register.peekToModify(mask);
    return register.modifiesQuietly ? value : this.finishRead(register, value, 0xff);
  }

  /** Whether a read-modify-write of a register may be done in one go, at the time of its write. */
  canModify(address: number): boolean {
    const register = this.readers[address];
    return register === this.writers[address] && register?.modifiesQuietly === true;
  }

  /** Keeps some bits of such a register, and sets others. The result is that of `write`. */
  modify(address: number, keep: number, set: number): boolean {
    const register = this.writers[address] as Register;
    this.disturbed = true;
    return register.write((register.peekToModify(0xff ^ keep) & keep) | set);
  }

  /** The result is false if the write changed nothing, and the same one would change nothing until the next event. */
  write(address: number, byte: number): boolean {
    this.disturbed = true;
    const register = this.writers[address];
    if (register !== undefined) return register.write(byte);
    if (this.isRam(address)) this.cells[address] = byte;
    else this.onFault(this.isRom(address) ? 'rom-write' : 'unmapped', address);
    return true;
  }

  /** Whether the address lies in RAM. */
  isRam(address: number): boolean {
    return address >= this.ram.start && address < this.ram.end;
  }

  private isRom(address: number): boolean {
    return address >= this.rom.start && address < this.rom.end;
  }

  private finishRead(register: Register, value: number, mask: number): number {
    if (register.finishRead(mask)) this.disturbed = true;
    return value;
  }
}
