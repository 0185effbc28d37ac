import type { Bus } from 'pinwave';
import { widthOf } from '../cpu/operations';
import { decode, type ByteAt } from '../decode';
import { OperandSource } from './operand-source';
import { compile, explore, type Machine, type Region } from './region';
import { translateRegisterAccess } from './register-access';
import { TEMPLATES, type Translated } from './templates';
import { isInWaitingLoop } from './waiting-loop';

/** Translating costs about as much as interpreting an instruction some thousand times. */
const HOT = 250;
/** Marks above the visit counts. */
const INTERPRETED = HOT + 1;
const BREAKPOINT = HOT + 2;
/** Translated, and reached only from within a region. */
const INNER = HOT + 3;
const ENTRY = HOT + 4;
/** Keeps the count of cycles a small integer. */
const LARGEST_BUDGET = 1 << 29;

/** A read of a register is no way into translated code, so that a loop of nothing else can be found idle. */
const isEntry = ({ input }: Translated) => input === undefined;

/** Translates the ROM's hot code to JavaScript, and runs it. */
export class CodeCache {
  /** By address: how often the interpreter has been there, or a mark. */
  private readonly states = new Uint8Array(0x10000);
  /** By offset in ROM: the region's number, and in the low byte the instruction's number within it. */
  private readonly entries: Uint32Array;
  private regions: Region[] = [];
  private counting = false;

  constructor(private readonly bus: Bus) {
    this.entries = new Uint32Array(bus.rom.end - bus.rom.start);
  }

  hasBreakpoint(address: number): boolean {
    return this.states[address] === BREAKPOINT;
  }

  /** A new breakpoint may lie inside a region, so all are dropped. */
  setBreakpoint(address: number, present: boolean): void {
    if (this.states[address] >= INNER) this.dropRegions();
    this.states[address] = present ? BREAKPOINT : 0;
  }

  /** Whether the code tells the machine's tally what it runs. */
  setCounting(counting: boolean): void {
    this.counting = counting;
    this.dropRegions();
  }

  dump(): string {
    return this.regions.join('\n\n');
  }

  /** Runs translated code while there is some, up to the machine's reach at most. */
  run(machine: Machine): void {
    for (;;) {
      const { pc } = machine.state.registers;
      if (this.states[pc] !== ENTRY) return this.visit(pc);
      const budget = Math.min(machine.limits.reach - machine.state.tick, LARGEST_BUDGET) | 0;
      this.bus.disturbed = true;
      const entry = this.entries[pc - this.bus.rom.start];
      if (!this.regions[entry >> 8](machine, this.bus.cells, entry & 0xff, budget)) return;
    }
  }

  private dropRegions(): void {
    this.states.set(this.states.map((state) => (state >= INNER ? 0 : state)));
    this.regions = [];
  }

  private visit(address: number): void {
    const state = this.states[address];
    if (state < HOT) this.states[address]++;
    else if (state === HOT) this.translateFrom(address);
  }

  private translateFrom(start: number): void {
    this.states[start] = INTERPRETED;
    const instructions = explore(start, (address) => this.translate(address));
    if (!instructions.some(isEntry)) return;
    try {
      this.regions.push(compile(instructions, this.counting));
    } catch (error) {
      // A page's content security policy may forbid making code. The interpreter gives the same results.
      if (error instanceof EvalError) return;
      throw error;
    }
    instructions.forEach((instruction, entry) => {
      const { address } = instruction;
      if (this.states[address] >= INNER) return;
      this.states[address] = isEntry(instruction) ? ENTRY : INNER;
      this.entries[address - this.bus.rom.start] = ((this.regions.length - 1) << 8) | entry;
    });
  }

  private translate(address: number): Translated | undefined {
    const { bus } = this;
    // Code in RAM may change, so it stays with the interpreter.
    const romByteAt: ByteAt = (at) => (at >= bus.rom.start && at < bus.rom.end ? bus.cells[at] : undefined);
    const decodeRom = (at: number) => decode(romByteAt, at);
    const decoded = decodeRom(address);
    if (!decoded || this.hasBreakpoint(address) || isInWaitingLoop(decodeRom, address)) return undefined;
    const { instruction, dataAddress } = decoded;
    const namesRegister = dataAddress !== undefined && bus.registerAt(dataAddress) !== undefined;
    const source = new OperandSource(decoded, widthOf(instruction), bus.ram, namesRegister);
    const translation = namesRegister
      ? translateRegisterAccess(source, dataAddress, bus)
      : TEMPLATES[instruction.mnemonic]?.(source);
    return translation && { ...decoded, ...translation };
  }
}
