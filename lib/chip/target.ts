import { defer, EMPTY, filter, map, merge, NEVER, type Observable } from 'rxjs';
import { describeLine, imageOf, type Firmware } from '../firmware/firmware';
import { hex } from '../firmware/hex';
import { printable } from '../firmware/text';
import type { Clock } from '../kernel/clock';
import { describeValue } from '../kernel/describe';
import { messageOf, PinwaveError } from '../kernel/errors';
import { Scope } from '../kernel/scope';
import type { Duration } from '../kernel/time';
import { pinsOf } from '../net/netlist';
import type { Pin } from '../net/pin';
import { Register } from '../registers/register';
import { chipMember, cpuMember, faultsOf, INSPECTION_NAMES, inspectionMember } from './members';
import type { CpuRegister, DataAccess, Inspection, InterruptSource, PowerMode } from './processor';
import type { Processor, Step } from './processor';

export type AddressSpace = 'code' | 'data';

const MOST_ADDRESSES = 2 ** 32;

export const formatAddress = (address: number): string => `${hex(address)}H`;

/** A pin whose analog name is its own, such as a supply or a line of an LCD, has no level worth telling. */
export const hasOnlyVolts = ({ name, options }: Pin): boolean => options.analogName === name;

type Numbers = ArrayLike<number> & { readonly BYTES_PER_ELEMENT?: number };

const isScalar = (value: unknown) => typeof value === 'number' || typeof value === 'boolean';

const isNumbers = (value: unknown): value is Numbers =>
  (Array.isArray(value) || ArrayBuffer.isView(value)) && typeof Reflect.get(value, 0) === 'number';

/** Without a declared width: whole bytes, and no fewer than `least` bits. */
const bitsFor = (value: number, least: number) => Math.max(least, 8 * Math.ceil(hex(value, 1).length / 2));

/**
 * A processor as the tools use it. What its model leaves out has a default here. Where there can be none, a
 * method takes the `purpose` that needs the member, such as `--dump`, and fails with a sentence that names both.
 */
export class Target {
  constructor(readonly chip: Processor) {}

  get path(): string {
    return this.chip.path;
  }

  get pc(): number {
    return this.chip.cpu.registers.pc;
  }

  /** The model's own, if it has one of the right kind. */
  member<Name extends keyof Processor>(name: Name): Processor[Name] | undefined {
    return chipMember(this.chip, name);
  }

  get counts(): { readonly instructions?: number; readonly cycles?: number } {
    return { instructions: cpuMember(this.chip, 'instructions'), cycles: cpuMember(this.chip, 'cycles') };
  }

  /** Only the members of the right kind. */
  get inspection(): Inspection {
    const members = INSPECTION_NAMES.map((name) => {
      const member = inspectionMember(this.chip, name);
      if (typeof member !== 'function') return [name, member];
      return [
        name,
        (...args: unknown[]) =>
          this.ask(`inspection.${name}()`, () => Reflect.apply(member, this.chip.inspection, args)),
      ];
    });
    return Object.fromEntries(members);
  }

  /** Labels follow from symbols and the reverse, and `origins` from `lines`. */
  get firmware(): Firmware {
    const given = this.member('firmware') ?? {};
    const none = imageOf(`${this.path}'s firmware`, [], []);
    const { name = none.name, segments = [], files = [], warnings = [], lines = none.lines } = given;
    const {
      symbols = new Map([...(given.labels ?? [])].map(([address, label]) => [label, address])),
      labels = new Map([...symbols].reverse().map(([symbol, address]) => [address, symbol])),
      origins = lines,
    } = given;
    const { bits, variables, functions } = given;
    return { name, segments, symbols, bits, labels, lines, origins, variables, functions, files, warnings };
  }

  get mode(): PowerMode {
    return this.member('mode')?.value ?? 'run';
  }

  get byteOrder(): 'big' | 'little' {
    return inspectionMember(this.chip, 'byteOrder') ?? 'big';
  }

  get modeChange$(): Observable<PowerMode> {
    return this.member('mode')?.change$ ?? NEVER;
  }

  get reset$(): Observable<string> {
    return this.member('reset$') ?? NEVER;
  }

  get watchdogMargin$(): Observable<Duration> {
    return this.member('watchdogMargin$') ?? NEVER;
  }

  get interrupts(): InterruptSource[] {
    return Object.values(this.member('interrupts') ?? {});
  }

  /** The I/O registers. A `Chip` may have a member of that name which holds something else. */
  get registers(): Register[] {
    const { registers } = this.chip;
    return Array.isArray(registers) ? registers.filter((each) => each instanceof Register) : [];
  }

  get pins(): readonly Pin[] {
    return [this.chip, ...this.chip.descendants()].flatMap(pinsOf);
  }

  get logicPins(): readonly Pin[] {
    return this.inspection.logicPins ?? this.pins.filter((pin) => !hasOnlyVolts(pin));
  }

  /** What the model offers, for a tool that leaves out what it cannot show. */
  get offers(): Record<'steps' | 'breakpoints' | 'accesses' | 'memory' | 'latency', boolean> {
    const steps = cpuMember(this.chip, 'step$') !== undefined;
    return {
      steps,
      breakpoints: steps || this.member('reaches') !== undefined,
      accesses: cpuMember(this.chip, 'access$') !== undefined,
      memory: this.member('dump') !== undefined,
      latency: steps && this.member('clocks') !== undefined && this.interrupts.length > 0,
    };
  }

  addresses(space: AddressSpace): number {
    return inspectionMember(this.chip, 'addresses')?.[space] ?? MOST_ADDRESSES;
  }

  /** The numbers, flags and arrays of numbers in `cpu.registers`. */
  registerValues(): Record<string, number | boolean | Numbers> {
    const { registers } = this.chip.cpu;
    // These two may be a class's getters, which have no keys.
    const names = new Set(['pc', ...Object.keys(registers), 'sp']);
    const entries = [...names].map((name) => [name, Reflect.get(registers, name)]);
    return Object.fromEntries(entries.filter(([, value]) => isScalar(value) || isNumbers(value)));
  }

  /** Those of `registerValues`, named in upper case. An array `r` gives R0, R1 and so on. */
  plainRegisters(): CpuRegister[] {
    return Object.entries(this.registerValues()).flatMap(([key, values]) => {
      const name = key.toUpperCase();
      if (typeof values === 'boolean') return { name, value: Number(values), bits: 1 };
      if (typeof values === 'number') return { name, value: values, bits: bitsFor(values, 16) };
      const least = 8 * (values.BYTES_PER_ELEMENT ?? 1);
      return Array.from(values, (value, n) => ({ name: `${name}${n}`, value, bits: bitsFor(value, least) }));
    });
  }

  cpuRegisters(): readonly CpuRegister[] {
    return this.inspection.cpuRegisters?.() ?? this.plainRegisters();
  }

  /** Such as `E012H (main.asm:14: DIVU A)`. */
  describePlace(pc: number): string {
    const firmware = this.member('firmware');
    const source = (firmware?.origins ?? firmware?.lines)?.get(pc);
    return source ? `${formatAddress(pc)} (${describeLine(source)})` : formatAddress(pc);
  }

  /** Such as `in sleep mode at E012H`. */
  whereabouts(): string {
    const mode = this.member('mode') ? `in ${this.mode} mode ` : '';
    return this.chip.whereabouts() ?? `${mode}at ${this.describePlace(this.pc)}`;
  }

  steps(purpose: string): Observable<Step> {
    return cpuMember(this.chip, 'step$') ?? this.lacks('cpu.step$', purpose);
  }

  accesses(purpose: string): Observable<DataAccess> {
    return cpuMember(this.chip, 'access$') ?? this.lacks('cpu.access$', purpose);
  }

  cycleClock(purpose: string): Clock {
    return this.member('clocks')?.cycle ?? this.lacks('clocks.cycle', purpose);
  }

  interrupt(name: string, purpose: string): InterruptSource {
    const interrupts = this.member('interrupts') ?? this.lacks('interrupts', purpose);
    const source = Object.hasOwn(interrupts, name)
      ? interrupts[name]
      : this.interrupts.find((each) => each.name === name);
    if (source) return source;
    const names = Object.keys(interrupts).join(', ') || 'none';
    throw new PinwaveError(printable(`${this.path} has no interrupt ${name}; it has ${names}`));
  }

  dump(address: number, length: number, purpose: string): number[] {
    const dump = this.member('dump') ?? this.lacks('dump()', purpose);
    const bytes = this.ask('dump()', () => Array.from(dump.call(this.chip, address, length)));
    if (bytes.length === length) return bytes;
    throw new PinwaveError(`${this.path} has no memory at ${formatAddress(address + bytes.length)}`);
  }

  /** The model's own breakpoint, or else each arrival of the program counter at the address. */
  reaches(address: number, purpose: string): Observable<void> {
    const { chip } = this;
    const reaches = this.member('reaches');
    if (reaches) return this.ask('reaches()', () => reaches.call(chip, address));
    const step$ = cpuMember(chip, 'step$') ?? this.lacks('reaches() or cpu.step$', purpose);
    const isThere = () => this.pc === address;
    // No step leads to the first instruction of a model that starts without a reset.
    const start$ = defer(() =>
      !chip.kernel.started && this.mode === 'run' && isThere() ? chip.after(0) : EMPTY,
    );
    return merge(start$, step$.pipe(filter(isThere))).pipe(map(() => undefined));
  }

  lacks(member: string, purpose: string): never {
    const lines = [
      `${purpose} needs ${member}, which the model of ${this.path} lacks`,
      ...faultsOf(this.chip),
    ];
    throw new PinwaveError(lines.map(printable).join('\n'));
  }

  /** What the model's code throws is no fault of the tools. */
  private ask<T>(member: string, call: () => T): T {
    try {
      return call();
    } catch (error) {
      if (error instanceof PinwaveError) throw error;
      throw new PinwaveError(`${this.path}.${member} failed: ${messageOf(error)}`, { cause: error });
    }
  }
}

const isProcessor = (scope: unknown): scope is Processor =>
  scope instanceof Scope && typeof (scope as Partial<Processor>).cpu?.registers?.pc === 'number';

/** For what a user passes in. */
export function targetOf(chip: unknown): Target {
  if (isProcessor(chip)) return new Target(chip);
  const hint = chip instanceof Scope ? ', which has no cpu.registers.pc' : '';
  throw new PinwaveError(`Expected a microcontroller, not ${describeValue(chip)}${hint}`);
}

/** A board's processors, in the order of construction. A module that only refers to another's CPU is none. */
export function targetsOf(board: Scope): Target[] {
  const found = board.descendants().filter(isProcessor);
  const ownerOf = (cpu: unknown) => {
    const holders = found.filter((chip) => chip.cpu === cpu);
    return holders.find(({ children }) => children.includes(cpu as Scope)) ?? holders[0];
  };
  return found.filter((chip) => (ownerOf(chip.cpu) ?? chip) === chip).map((chip) => new Target(chip));
}

/** By default a chip that was made for the tools goes before a helper that merely has a program counter. */
export function chooseChip(targets: readonly Target[], name: string | undefined): Target | undefined {
  if (name === undefined) return targets.find((target) => target.member('inspection')) ?? targets[0];
  const target = targets.find(({ path }) => path === name);
  if (target) return target;
  const known = targets.map(({ path }) => path).join(', ') || 'none';
  throw new PinwaveError(`The board has no chip ${name}; it has ${known}`);
}
