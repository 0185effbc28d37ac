import type { Processor, Step } from '../../chip/processor';
import { formatAddress, type Target } from '../../chip/target';

/** A subroutine, a handler, or the code that runs from reset. */
export interface Routine {
  /** The label at its address, or else the address. */
  readonly name: string;
  /** The address of its first instruction. */
  readonly address: number;
  /** How many times it was entered. */
  readonly calls: number;
  /** The cycles of its own instructions. A handler's include its entry. */
  readonly cycles: number;
  /** Its cycles with those of the routines that it calls, but without the handlers that interrupt it. */
  readonly totalCycles: number;
}

/** The stack at its deepest. */
export interface StackUse {
  /** The bytes from the top of the stack down to `lowestAddress`. */
  readonly bytes: number;
  /** The stack pointer then. On a stack that grows up, it is the highest. */
  readonly lowestAddress: number;
  /** The routines that were under way then, the outermost first. */
  readonly routines: readonly string[];
}

type Account = { -readonly [Key in keyof Routine]: Routine[Key] };

interface Frame {
  readonly account: Account;
  /** The frame is over once the stack pointer is above this. */
  readonly sp: number;
  /** Whose `totalCycles` its steps count for. */
  readonly charged: readonly Account[];
}

/** In bytes. A step that lowers the stack pointer is a call if it goes further than this, and else a push. */
const LONGEST_INSTRUCTION = 3;
/** In bytes. A longer move down sets the stack pointer up, or makes room for variables. */
const LONGEST_PUSH = 4;
/** Keeps runaway recursion cheap. Deeper calls count for the routine at this depth. */
const MOST_FRAMES = 256;

/**
 * Follows calls and returns by the `flow` of the steps that have one, or else by the stack pointer alone, which needs
 * no opcodes and survives tricks with the stack. In here a stack that grows up is mirrored, so that it grows down.
 */
export class CallStack {
  deepest: StackUse | undefined;
  private readonly firstPc: number;
  private readonly labels: ReadonlyMap<number, string>;
  private readonly mirror: 1 | -1;
  private readonly accounts = new Map<number, Account>();
  private frames: Frame[] = [];
  /** NaN if the CPU has none, which no comparison below takes for a push or a pop. */
  private sp: number;
  private seesCalls: boolean;
  /** Calls beyond `MOST_FRAMES` that have not returned. */
  private unlisted = 0;
  /** Undefined until the first push, since the stack pointer means nothing before the firmware sets it. */
  private top: number | undefined;

  constructor({ chip, firmware, inspection }: Target) {
    this.firstPc = chip.cpu.registers.pc;
    this.labels = firmware.labels;
    this.mirror = inspection.stackGrows === 'up' ? -1 : 1;
    this.sp = this.mirror * (chip.cpu.registers.sp ?? NaN);
    this.seesCalls = !Number.isNaN(this.sp);
  }

  get routines(): Routine[] {
    if (!this.seesCalls) return [];
    return [...this.accounts.values()].map((account) => ({ ...account })).sort((a, b) => b.cycles - a.cycles);
  }

  stepped({ kind, pc: from, cycles, flow }: Step, registers: Processor['cpu']['registers']): void {
    const { pc, sp: pointer = NaN } = registers;
    const sp = this.mirror * pointer;
    const pushed = this.sp - sp;
    this.sp = sp;
    if (flow) this.seesCalls = true;
    if (kind === 'reset') {
      this.frames = [];
      this.unlisted = 0;
      this.top = undefined;
      return this.enter(pc, Infinity, []);
    }
    if (this.frames.length === 0) this.enter(this.labelBefore(from), Infinity, []);
    if (kind === 'interrupt') this.enter(pc, sp, []);

    this.spent(cycles);

    const isPush = pushed > 0 && pushed <= LONGEST_PUSH;
    const jumped = pc <= from || pc > from + LONGEST_INSTRUCTION;
    const isCall = kind === 'instruction' && (flow ? flow === 'call' : isPush && jumped);
    if (isCall) this.enter(pc, sp, this.frames[this.frames.length - 1].charged);
    else if (flow === 'return') this.leave();
    else if (!flow) this.unwind(sp);
    if (isPush || isCall || kind === 'interrupt') this.top ??= sp + pushed;
    this.gauge(sp);
  }

  /** Charges the routine under way. */
  spent(cycles: number): void {
    if (this.frames.length === 0) this.enter(this.labelBefore(this.firstPc), Infinity, []);
    const { account, charged } = this.frames[this.frames.length - 1];
    account.cycles += cycles;
    for (const caller of charged) caller.totalCycles += cycles;
  }

  private leave(): void {
    if (this.unlisted > 0) this.unlisted--;
    else if (this.frames.length > 1) this.frames.pop();
  }

  private unwind(sp: number): void {
    while (sp > this.frames[this.frames.length - 1].sp) {
      this.frames.pop();
      this.unlisted = 0;
    }
  }

  private enter(address: number, sp: number, callers: readonly Account[]): void {
    if (this.frames.length === MOST_FRAMES) return void this.unlisted++;
    let account = this.accounts.get(address);
    if (!account) {
      const name = this.labels.get(address) ?? formatAddress(address);
      this.accounts.set(address, (account = { name, address, calls: 0, cycles: 0, totalCycles: 0 }));
    }
    account.calls++;
    this.frames.push({ account, sp, charged: callers.includes(account) ? callers : [...callers, account] });
  }

  private gauge(sp: number): void {
    if (this.top === undefined || Number.isNaN(sp)) return;
    this.top = Math.max(this.top, sp);
    const bytes = this.top - sp;
    if (bytes <= (this.deepest?.bytes ?? 0)) return;
    this.deepest = {
      bytes,
      lowestAddress: this.mirror * sp,
      routines: this.frames.map(({ account }) => account.name),
    };
  }

  /** Stands in for the outermost routine of a profile that began in mid-run. */
  private labelBefore(pc: number): number {
    const earlier = [...this.labels.keys()].filter((address) => address <= pc);
    return earlier.length > 0 ? Math.max(...earlier) : pc;
  }
}
