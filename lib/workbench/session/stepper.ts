import type { Step } from '../../chip/processor';
import type { Target } from '../../chip/target';
import type { SourceLine } from '../../firmware/firmware';
import { PinwaveError } from '../../kernel/errors';
import { isC } from '../debug-protocol';
import { hasJumped, type CallTracker, type Frame } from './call-tracker';

/** In addresses: how much data a routine may skip after its call, such as a string that it prints. */
const MOST_INLINE_DATA = 256;

function isCallerOf(outer: Frame, inner: Frame | undefined): boolean {
  while (inner && inner.depth > outer.depth) inner = inner.caller;
  return inner === outer;
}

/** Decides where a step into, over or out ends. Handlers that interrupt it run to their end. */
export class Stepper {
  private readonly lines: ReadonlyMap<number, SourceLine>;
  private readonly home: Frame;
  /** The line of C to get past. Without one, an instruction is enough. */
  private readonly line: SourceLine | undefined;
  /** The call or handler that must end first. */
  private awaited: Frame | undefined;

  /** It feeds `calls` itself, so that has to be a tracker of its own. */
  constructor(
    private readonly target: Target,
    private readonly calls: CallTracker,
    private readonly kind: 'into' | 'over' | 'out',
  ) {
    this.lines = target.firmware.lines;
    this.home = calls.innermost;
    const line = this.lines.get(target.pc);
    this.line = line && isC(line.file) ? line : undefined;
    if (kind !== 'out') return;
    if (calls.isBlind) target.lacks('cpu.registers.sp or a flow in its steps', 'Stepping out');
    if (!this.home.caller) throw new PinwaveError('This routine has no caller to step out to');
    this.awaited = this.home;
  }

  /** Gives a note for the user if the stepping ends here, and the note may be empty. */
  stepped(step: Step): string | undefined {
    const { calls, target, awaited } = this;
    const { registers } = target.chip.cpu;
    const before = calls.innermost;
    calls.stepped(step, registers);
    if (step.kind === 'reset') return awaited ? 'A reset came before the return' : '';
    if (calls.isBlind) return `One instruction only: the model of ${target.path} does not tell its calls`;

    const now = calls.innermost;
    if (awaited) {
      if (!this.hasLeft(awaited, step.pc, registers.pc)) return undefined;
      this.awaited = undefined;
      if (this.kind === 'out') return '';
      // The instruction that the handler has put off is yet to run.
      if (awaited.kind === 'interrupt' && now === awaited.caller) return undefined;
    } else if (now.caller === before && !calls.returnedFrom && !this.stopsIn(now)) {
      this.awaited = now;
      return undefined;
    }
    return now === this.home && this.isOnLine(registers.pc) ? undefined : '';
  }

  private stopsIn({ kind, entry }: Frame): boolean {
    return this.kind === 'into' && kind === 'call' && (!this.line || this.lines.has(entry));
  }

  private isOnLine(pc: number): boolean {
    const source = this.lines.get(pc);
    return source !== undefined && source.file === this.line?.file && source.line === this.line.line;
  }

  private hasLeft(frame: Frame, from: number, to: number): boolean {
    const { innermost, returnedFrom } = this.calls;
    if (returnedFrom === frame) return true;
    if (innermost !== frame.caller) return returnedFrom !== undefined && isCallerOf(innermost, frame.caller);
    // The routine has taken its return address off the stack, and may still jump back to its caller.
    if (frame.kind === 'interrupt') return to === frame.from;
    const isInRoutine = frame.from < frame.entry && frame.entry <= to;
    return hasJumped(from, to) && to > frame.from && to <= frame.from + MOST_INLINE_DATA && !isInRoutine;
  }
}
