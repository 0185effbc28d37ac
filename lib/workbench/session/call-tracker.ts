import type { Processor, Step } from '../../chip/processor';
import type { Target } from '../../chip/target';

/** One activation of a subroutine or a handler, or the outermost code. */
export interface Frame {
  /** An `unknown` frame was under way before the tracking began, or lies on a stack that the firmware has made up. */
  readonly kind: 'reset' | 'unknown' | 'call' | 'interrupt';
  /** Its first address. */
  readonly entry: number;
  /** The address of the call, or of the instruction that the interrupt has put off. */
  readonly from: number;
  readonly caller?: Frame;
  readonly depth: number;
  /** Where its return address lies: Infinity for the outermost frame, and NaN if that is not on the stack. */
  readonly slot: number;
}

type Registers = Processor['cpu']['registers'];

/** In addresses. A step that goes further than this, or backwards, has jumped. */
const LONGEST_INSTRUCTION = 3;
const LONGEST_CALL = 4;
/** In bytes. A longer move loads the stack pointer, or makes room for variables. */
const LONGEST_PUSH = 4;
/** Bounds the memory for calls that never return, on a processor without a stack pointer to end them. */
const MOST_FRAMES = 0x10000;

export const hasJumped = (from: number, to: number): boolean => to <= from || to > from + LONGEST_INSTRUCTION;

const outermost = (kind: Frame['kind'], entry: number): Frame => ({
  kind,
  entry,
  from: entry,
  depth: 0,
  slot: Infinity,
});

/**
 * Follows a processor's calls, interrupts and returns. A frame lasts while its return address is on the stack, and a
 * return goes on in the frame that pushed the address, which is what carries it through computed jumps and task
 * switches. In here a stack that grows up is mirrored, so that it grows down.
 */
export class CallTracker {
  innermost: Frame;
  /** The frame that the last step has returned from, if any. */
  returnedFrom: Frame | undefined;
  private seesCalls: boolean;
  private hasRun = false;
  /** By stack address: the frame that a call or an interrupt began there, or else the one that pushed data there. */
  private readonly pushers = new Map<number, Frame>();
  private readonly mirror: 1 | -1;
  private readonly isCallAt: ((address: number) => boolean) | undefined;
  private sp: number;

  constructor(private readonly target: Target) {
    const { chip, inspection, pc } = target;
    this.mirror = inspection.stackGrows === 'up' ? -1 : 1;
    this.isCallAt = inspection.isCall;
    this.sp = this.mirror * (chip.cpu.registers.sp ?? NaN);
    this.seesCalls = !Number.isNaN(this.sp);
    this.innermost = outermost(chip.now() === 0 ? 'reset' : 'unknown', pc);
  }

  /** The model has no stack pointer, and none of the instructions so far had a `flow`. */
  get isBlind(): boolean {
    return this.hasRun && !this.seesCalls;
  }

  /** A tracker that goes on from here by itself. */
  fork(): CallTracker {
    return Object.assign(new CallTracker(this.target), this, { pushers: new Map(this.pushers) });
  }

  /** It needs only the steps that a `StepCounter` hears singly. */
  stepped({ kind, pc: from, flow }: Step, { pc, sp: pointer = NaN }: Registers): void {
    const before = this.sp;
    const sp = (this.sp = this.mirror * pointer);
    this.returnedFrom = undefined;
    if (kind === 'reset') {
      this.pushers.clear();
      this.innermost = outermost('reset', pc);
    } else if (kind === 'interrupt') this.enter('interrupt', from, pc, before);
    else {
      this.hasRun = true;
      if (flow) this.seesCalls = true;
      const effect = flow ?? this.flowOf(from, pc, before - sp);
      if (effect === 'call') this.enter('call', from, pc, before);
      else if (effect === 'return') this.leave(pc, before);
      else if (sp < before && before - sp <= LONGEST_PUSH) this.pushers.set(sp, this.innermost);
      else this.unwind();
    }
  }

  private flowOf(from: number, to: number, pushed: number): Step['flow'] {
    if (!(pushed !== 0 && Math.abs(pushed) <= LONGEST_PUSH)) return 'other';
    if (hasJumped(from, to)) return pushed > 0 ? 'call' : 'return';
    // What is left looks like a push or a pop, but a routine may lie right beside its caller.
    if (pushed > 0) return this.isCallAt?.(from) ? 'call' : 'other';
    const { slot, from: site } = this.innermost;
    return this.sp > slot && to >= site && to <= site + LONGEST_CALL ? 'return' : 'other';
  }

  private enter(kind: Frame['kind'], from: number, entry: number, spBefore: number): void {
    const caller = this.innermost.depth < MOST_FRAMES ? this.innermost : outermost('unknown', from);
    const slot = this.sp < spBefore ? this.sp : NaN;
    this.innermost = { kind, entry, from, caller, depth: caller.depth + 1, slot };
    if (this.sp < spBefore) this.pushers.set(slot, this.innermost);
  }

  private leave(to: number, slot: number): void {
    const { innermost } = this;
    const isOffStack = Number.isNaN(innermost.slot);
    const pusher = isOffStack || innermost.slot === slot ? innermost : this.pushers.get(slot);
    if (pusher && (isOffStack || pusher.slot === slot)) this.returnedFrom = pusher;
    this.innermost = this.returnedFrom?.caller ?? pusher ?? outermost('unknown', to);
    this.unwind();
  }

  private unwind(): void {
    while (this.sp > this.innermost.slot && this.innermost.caller) this.innermost = this.innermost.caller;
  }
}
