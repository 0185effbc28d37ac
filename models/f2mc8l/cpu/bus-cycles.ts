import type { Bus } from 'pinwave';
import type { IoCache } from './io-cache';
import { FIRST_PAGE_END } from './ram-backup';
import type { Registers } from './registers';
import type { RunLimits } from './run-limits';
import type { CpuState } from './state';

/** What the end of a step has to tell the rest of the simulation. */
export type Notice =
  | 'reset'
  | 'interrupt'
  | 'return'
  | 'empty-vector'
  | 'undefined-opcode'
  | 'division-by-zero'
  | 'division-overflow';

/** Accesses that must fall in RAM. */
export type Area = 'stack' | 'bank';

/** What the observer hears of each. To trace accesses is to trace steps too, and either turns the fast paths off. */
export type Tracing = 'nothing' | 'steps' | 'accesses';

export interface BusObserver {
  outsideRam(area: Area, address: number): void;
  accessed(kind: 'read' | 'write', address: number, value: number): void;
}

const MODIFY = -1;
const WRITE = -2;

/**
 * The data accesses of one step, each on its own cycle. When one lies past the run's limits, it and all later
 * ones do nothing. The step is then run again later, and the accesses already made are answered from the state's log.
 */
export class BusCycles {
  /** Set by the step's operation. */
  notice: Notice | undefined = undefined;
  /** The step has stopped at an access that others can see. */
  awaitsHorizon = false;
  /** The observer hears of every access. */
  private traced = false;
  private usesCache = true;
  /** How many accesses, and how many reads, the operation has asked for in this attempt. */
  private accesses = 0;
  private reads = 0;
  private readonly cells: Int16Array;

  constructor(
    private readonly bus: Bus,
    private readonly io: IoCache,
    private readonly state: Readonly<CpuState>,
    private readonly limits: Readonly<RunLimits>,
    private readonly observer: BusObserver,
  ) {
    this.cells = bus.cells;
  }

  /** The bytes after the opcode. */
  get first(): number {
    return this.state.first;
  }

  get second(): number {
    return this.state.second;
  }

  get word(): number {
    return (this.state.first << 8) | this.state.second;
  }

  trace(tracing: Tracing): void {
    this.traced = tracing === 'accesses';
    this.usesCache = tracing === 'nothing';
  }

  /** Before each attempt at a step. */
  rewind(): void {
    this.accesses = this.reads = 0;
    this.notice = undefined;
    this.awaitsHorizon = false;
  }

  /** `mask` holds the bits that the instruction looks at. */
  read(address: number, area?: Area, mask = 0xff): number {
    return this.access(address, mask, 0, area);
  }

  readToModify(address: number, mask: number): number {
    return this.access(address, MODIFY, mask, undefined);
  }

  write(address: number, byte: number, area?: Area): void {
    this.access(address, WRITE, byte, area);
  }

  readWord(address: number, area?: Area): number {
    const word = (this.cells[address] << 8) | this.cells[(address + 1) & 0xffff];
    if (word >= 0 && this.isPrivateWord(address, area !== undefined)) {
      this.state.logAccesses(2, ((word >> 8) | ((word & 0xff) << 8)) << (8 * this.reads));
      this.accesses += 2;
      this.reads += 2;
      return word;
    }
    return (this.read(address, area) << 8) | this.read((address + 1) & 0xffff, area);
  }

  writeWord(address: number, word: number, area?: Area): void {
    if (this.isPrivateWord(address, true)) {
      this.state.logAccesses(2, 0);
      this.accesses += 2;
      this.writePrivately(address, word >> 8);
      this.writePrivately(address + 1, word & 0xff);
    } else {
      this.write(address, word >> 8, area);
      this.write((address + 1) & 0xffff, word & 0xff, area);
    }
  }

  push(r: Registers, word: number): void {
    r.sp = (r.sp - 2) & 0xffff;
    this.writeWord(r.sp, word, 'stack');
  }

  pop(r: Registers): number {
    const word = this.readWord(r.sp, 'stack');
    r.sp = (r.sp + 2) & 0xffff;
    return word;
  }

  /** Whether a word's two accesses are the next ones, and nobody can see them. That holds for most of the stack's. */
  private isPrivateWord(address: number, needsRam: boolean): boolean {
    const { accesses, bus, state } = this;
    if (accesses !== state.accessesDone || this.traced) return false;
    if (state.firstAccessTick + accesses + 1 > this.limits.reach) return false;
    return !needsRam || (bus.isRam(address) && bus.isRam(address + 1));
  }

  /** `mode` is the mask of a read; or WRITE, with the byte; or MODIFY, with its mask in `byte`. */
  private access(address: number, mode: number, byte: number, area: Area | undefined): number {
    const { state, limits } = this;
    const index = this.accesses++;
    const shift = mode === WRITE ? 0 : 8 * this.reads++;
    if (index < state.accessesDone) return (state.readLog >> shift) & 0xff;
    if (index > state.accessesDone) return 0;

    const tick = state.firstAccessTick + index;
    const inRam = this.bus.isRam(address);
    let known = -1;
    if (inRam) known = mode === WRITE ? byte : this.cells[address];
    else if (area === undefined) known = this.recall(address, mode, byte);

    if (known < 0 || this.traced) {
      if (tick > limits.horizon) {
        this.awaitsHorizon = true;
        return 0;
      }
      known = this.accessVisibly(tick, address, mode, byte, inRam ? undefined : area);
    } else if (tick > limits.reach) return 0;
    else if (mode === WRITE && inRam) this.writePrivately(address, byte);

    state.logAccesses(1, mode === WRITE ? 0 : known << shift);
    return known;
  }

  /** The byte of an access outside RAM that is known to change nothing. It is negative if there is none. */
  private recall(address: number, mode: number, byte: number): number {
    const { io } = this;
    const cell = mode === WRITE ? -1 : this.cells[address];
    if (cell >= 0 || !this.usesCache) return cell;
    if (mode === WRITE) return io.knownWrite(address) === byte ? byte : -1;
    return mode === MODIFY ? io.knownReadToModify(address) : io.knownRead(address, mode);
  }

  private writePrivately(address: number, byte: number): void {
    if (address >= FIRST_PAGE_END) this.state.ramBackup.beforeWrite(address);
    this.cells[address] = byte;
    this.bus.disturbed = true;
  }

  private accessVisibly(tick: number, address: number, mode: number, byte: number, misplaced?: Area): number {
    const { io } = this;
    this.limits.join(tick);
    if (misplaced !== undefined) this.observer.outsideRam(misplaced, address);
    if (mode === WRITE) io.write(address, 0, byte);
    else byte = mode === MODIFY ? io.readToModify(address, byte) : io.read(address, mode);
    if (this.traced) this.observer.accessed(mode === WRITE ? 'write' : 'read', address, byte);
    this.limits.settle(io.changed || misplaced !== undefined);
    return byte;
  }
}
