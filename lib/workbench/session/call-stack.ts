import { Subscription } from 'rxjs';
import type { StepCounter } from '../../chip/processor';
import { formatAddress, type Target } from '../../chip/target';
import type { Firmware } from '../../firmware/firmware';
import type { CallStackState, StackFrame } from '../debug-protocol';
import { CallTracker, type Frame } from './call-tracker';
import { basename, labelBefore } from './listing';

const MOST_FRAMES_SHOWN = 100;

/**
 * Whether following calls leaves the board its speed. It does not where each step must be heard, nor where several
 * processors could no longer run ahead of one another.
 */
export const areCallsCheap = (targets: readonly Target[]): boolean =>
  targets.length === 1 && targets[0].inspection.countSteps !== undefined;

/** The call stack of one processor in one simulation, from now on. */
export class CallStack {
  readonly subscription = new Subscription();
  private readonly tracker: CallTracker;
  private readonly counting: { flush(): void; stop(): void } | undefined;

  constructor(private readonly target: Target) {
    const { chip, inspection } = target;
    const tracker = (this.tracker = new CallTracker(target));
    const counter: StepCounter = {
      stepped: (step, registers) => tracker.stepped(step, registers),
      spent: () => undefined,
      ran: () => undefined,
    };
    const counting = (this.counting = inspection.countSteps?.(counter));
    this.subscription.add(
      counting
        ? () => counting.stop()
        : chip.root.on(target.steps('A call stack'), (step) => tracker.stepped(step, chip.cpu.registers)),
    );
  }

  fork(): CallTracker {
    this.counting?.flush();
    return this.tracker.fork();
  }

  read(): CallStackState {
    const { target, tracker } = this;
    const { firmware, mode, path } = target;
    this.counting?.flush();
    if (tracker.isBlind)
      return noFrames(
        `A call stack needs cpu.registers.sp or a flow in the steps, which the model of ${path} lacks.`,
      );
    if (mode === 'off' || mode === 'reset') return noFrames('The program has not started.');
    const frames: StackFrame[] = [];
    let frame: Frame | undefined = tracker.innermost;
    for (let address = target.pc; frame && frames.length < MOST_FRAMES_SHOWN; frame = frame.caller) {
      frames.push(describeFrame(firmware, frame, address));
      address = frame.from;
    }
    if (frame) return { frames, remark: `And ${frame.depth + 1} more, not listed.` };
    return { frames, remark: frames.at(-1)?.kind === 'unknown' ? 'Its callers are not known.' : undefined };
  }
}

export const noFrames = (remark: string): CallStackState => ({ frames: [], remark });

function describeFrame(firmware: Firmware, { kind, entry }: Frame, address: number): StackFrame {
  const { functions = [], labels, lines } = firmware;
  const [inFunction] =
    [...functions].find(([, own]) => address >= own.address && address < own.address + own.size) ?? [];
  const label = inFunction ?? labelBefore(firmware, address);
  const name = inFunction ?? (kind === 'unknown' ? label : labels.get(entry)) ?? formatAddress(entry);
  const source = lines.get(address);
  return {
    kind,
    name,
    label: label === name ? undefined : label,
    address,
    source: source && `${basename(source.file)}:${source.line}`,
  };
}
